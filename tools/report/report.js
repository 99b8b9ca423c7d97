// Values under the pointer, and the slider that plays the wave. The page is whole without this script.
// Its data is in attributes, as numbers between blanks:
//   data-x, data-y   an axis: its low and high values, where they are in the drawing, and the decimals to show
//   data-values      a line: x y x y ..., with nan for a gap
//   data-places      a row for each pipe: x and chainage at its start, the same at its end, its id
//   data-tips        a row for each point: its place in the drawing, its text
// Text from the case is only ever set as textContent.
"use strict";

const numbers = (text) => text.trim().split(" ").map(Number);
const pairs = (list) => Array.from({ length: list.length >> 1 }, (_, i) => ({ x: list[2 * i], y: list[2 * i + 1] }));
const between = (from, to, share) => from + (to - from) * share;
const least = (items, measure) => items.reduce((best, item) => (measure(item) < measure(best) ? item : best), items[0]);

/** Rows that begin with `count` numbers and end in a text. */
function rows(text, count) {
  return text.split("\n").filter(Boolean).map((row) => {
    const words = row.split(" ");
    return { values: words.slice(0, count).map(Number), text: words.slice(count).join(" ") };
  });
}

function axis(description, unit = "") {
  const [low, high, from, to, decimals] = numbers(description);
  return {
    from,
    to,
    place: (value) => between(from, to, (value - low) / (high - low)),
    value: (place) => between(low, high, (place - from) / (to - from)),
    holds: (value) => value >= low && value <= high,
    text: (value) => `${(Number(value.toFixed(decimals)) + 0).toFixed(decimals)} ${unit}`.trim(),
  };
}

const axesOf = ({ dataset }) => ({ x: axis(dataset.x, dataset.xUnit), y: axis(dataset.y, dataset.yUnit) });

function addPath(svg, style) {
  const path = svg.appendChild(document.createElementNS(svg.namespaceURI, "path"));
  path.classList.add(style);
  return path;
}

const ring = (x, y) => `M${x - 3.5} ${y}a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0 -7 0`;

/** Straight between points; NaN outside them. */
function valueAt(points, x) {
  const after = points.findIndex((point) => point.x >= x);
  if (after >= 0 && points[after].x === x) return points[after].y;
  if (after <= 0) return NaN;
  const [a, b] = [points[after - 1], points[after]];
  return between(a.y, b.y, (x - a.x) / (b.x - a.x));
}

// A reader takes the pointer's place in a drawing, and gives the rows to show and the marks to draw, or nothing.

function tipReader(source) {
  const tips = rows(source.dataset.tips, 2);
  return (at) => {
    const distance = ({ values }) => Math.hypot(values[0] - at.x, values[1] - at.y);
    const tip = least(tips, distance);
    return distance(tip) < 30 ? { rows: [[tip.text]], marks: ring(...tip.values) } : null;
  };
}

function lineReader(source) {
  const { x, y } = axesOf(source);
  const places = rows(source.dataset.places ?? "", 4);
  const lines = [...source.children].map(({ dataset }) => ({ ...dataset, points: pairs(numbers(dataset.values)) }));
  const points = lines.flatMap((line) => line.points.filter((point) => y.holds(point.y)).map((point) => ({ ...point, line })));

  const heading = (along) => {
    const title = [source.dataset.xTitle, x.text(along)];
    const pipe = places.find(({ values }) => along >= values[0] && along <= values[2]);
    if (!pipe) return [title];
    const [start, startChainage, end, endChainage] = pipe.values;
    return [title, [`in pipe ${pipe.text} at`, x.text(between(startChainage, endChainage, (along - start) / (end - start || 1)))]];
  };

  return (at) => {
    if (at.x < x.from - 8 || at.x > x.to + 8 || at.y > y.from + 8 || at.y < y.to - 8 || !points.length) return null;
    // Near a line's own point the pointer snaps to it, so that a peak can be read exactly.
    const distance = (point) => Math.hypot(x.place(point.x) - at.x, y.place(point.y) - at.y);
    const nearest = least(points, distance);
    const snapped = distance(nearest) < 10;
    const along = snapped ? nearest.x : x.value(Math.min(Math.max(at.x, x.from), x.to));
    const readings = lines
      .map((line) => ({ line, value: snapped && line === nearest.line ? nearest.y : valueAt(line.points, along) }))
      .filter(({ value }) => Number.isFinite(value));
    const rings = readings.filter(({ value }) => y.holds(value)).map(({ value }) => ring(x.place(along), y.place(value)));
    return {
      rows: [...heading(along), ...readings.map(({ line, value }) => [line.name, y.text(value), line.colour])],
      marks: `M${x.place(along)} ${y.from}V${y.to}${rings.join("")}`,
    };
  };
}

const tooltip = document.body.appendChild(Object.assign(document.createElement("div"), { className: "tooltip", hidden: true }));

function showTooltip(lines, event) {
  const text = (tag, textContent) => Object.assign(document.createElement(tag), { textContent });
  tooltip.replaceChildren(...lines.map(([name, value = "", colour = ""]) => {
    const row = document.createElement("div");
    row.append(text("span", name), text("b", value));
    row.style.color = colour;
    return row;
  }));
  tooltip.hidden = false;
  const beside = (pointer, size, room) => Math.max(0, pointer + size + 40 < room ? pointer + 16 : pointer - size - 16);
  tooltip.style.left = `${beside(event.clientX, tooltip.offsetWidth, innerWidth)}px`;
  tooltip.style.top = `${beside(event.clientY, tooltip.offsetHeight, innerHeight)}px`;
}

function addHover(source, makeReader) {
  const svg = source.ownerSVGElement;
  const cursor = addPath(svg, "cursor");
  let read;
  const show = (reading, event) => {
    cursor.setAttribute("d", reading?.marks ?? "");
    if (reading) showTooltip(reading.rows, event);
    else tooltip.hidden = true;
  };
  svg.addEventListener("pointerleave", () => show(null));
  svg.addEventListener("pointermove", (event) => {
    read ??= makeReader(source);
    show(read(new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse())), event);
  });
}

/** One scenario's frames: the head at each point of the profile is low + step x its code. */
function waveOf({ dataset }) {
  const [low, step] = numbers(dataset.coding);
  const profile = pairs(numbers(dataset.profile));
  const codes = numbers(dataset.heads);
  return {
    times: numbers(dataset.times),
    points: (frame) => profile.map(({ x, y: elevation }, i) => {
      const head = low + step * codes[frame * profile.length + i];
      return { x, head, pressure: (head - elevation) * dataset.pressurePerHead };
    }),
  };
}

function addPlayer(player) {
  const [button, scenario, slider, clock] = player.children;
  const views = [...player.parentNode.querySelectorAll("[data-x]")].map((source, i) => ({
    ...axesOf(source),
    path: addPath(source.ownerSVGElement, "wave"),
    quantity: ["head", "pressure"][i],
  }));
  let wave, timer;

  const load = () => {
    wave = waveOf(scenario.selectedOptions[0]);
    slider.max = wave.times.length - 1;
  };
  const draw = () => {
    const points = wave.points(slider.valueAsNumber).filter(({ head }) => Number.isFinite(head));
    for (const { x, y, path, quantity } of views) {
      path.setAttribute("d", points.map((point, i) => `${i ? "L" : "M"}${x.place(point.x)} ${y.place(point[quantity])}`).join(""));
    }
    const decimals = Math.min(6, Math.max(0, 3 - Math.floor(Math.log10(wave.times.at(-1) || 1))));
    clock.value = `t = ${wave.times[slider.valueAsNumber].toFixed(decimals)} s`;
  };
  const pause = () => {
    timer = clearInterval(timer);
    button.textContent = "Play the wave";
  };
  const advance = () => {
    slider.stepUp();
    draw();
    if (slider.value === slider.max) pause();
  };

  button.addEventListener("click", () => {
    if (timer) return pause();
    if (slider.value === slider.max) slider.value = 0;
    button.textContent = "Pause";
    timer = setInterval(advance, 50);
  });
  slider.addEventListener("input", () => (pause(), draw()));
  scenario.addEventListener("change", () => (load(), draw()));
  load();
  player.classList.add("ready");
}

for (const player of document.querySelectorAll(".player")) addPlayer(player);
for (const source of document.querySelectorAll("[data-x]")) addHover(source, lineReader);
for (const source of document.querySelectorAll("[data-tips]")) addHover(source, tipReader);
