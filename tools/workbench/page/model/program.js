// The compiled program, which does all reading, physics and wording. tools/workbench/session.cpp lists its requests.
import { byId } from "../dom.js";

export const contents = JSON.parse(byId("contents").textContent);

export function bytesOf(base64) {
  const text = atob(base64),
    bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

let compiled, workerAddress;

export async function compile() {
  const stream = new Blob([bytesOf(contents.program)]).stream().pipeThrough(new window.DecompressionStream("gzip"));
  compiled = await WebAssembly.compile(await new Response(stream).arrayBuffer());
  workerAddress = URL.createObjectURL(new Blob([contents.worker], { type: "text/javascript" }));
}

/** One worker, which answers requests in turn. A request that fails gets `errors`, and one that is stopped `stopped`. */
class Program {
  constructor() {
    this.worker = null;
    this.waiting = [];
    this.files = null;
    this.filesSent = 0;
  }

  /** `work` is the case: its name, its text, and a Map of its other files. */
  ask(work, request, onProgress = () => {}) {
    if (!this.worker) this.start();
    const files = work.files === this.files ? null : work.files;
    if (files) this.filesSent++;
    this.files = work.files;
    this.worker.postMessage({
      request: { name: work.name, text: work.text, files: this.filesSent, ...request },
      files,
    });
    return new Promise((resolve) => this.waiting.push({ resolve, onProgress }));
  }

  start() {
    const crashed = (cause) =>
      this.end({
        errors: [
          { message: `the program stopped unexpectedly (${cause})`, remedy: "The case is as you left it", address: [] },
        ],
      });
    this.worker = new Worker(workerAddress);
    this.worker.onerror = (event) => crashed(event.message);
    this.worker.onmessage = ({ data }) => {
      if (data.crash) crashed(data.crash);
      else if (data.reply) this.waiting.shift().resolve(data.reply);
      else this.waiting[0].onProgress(data.progress);
    };
    this.worker.postMessage({ compiled });
  }

  /** A page on disk can share no memory with a worker, so the one way to interrupt it is to end it. */
  stop() {
    if (this.waiting.length > 0) this.end({ stopped: true });
  }

  end(reply) {
    this.worker.onmessage = this.worker.onerror = null;
    this.worker.terminate();
    this.worker = this.files = null;
    for (const { resolve } of this.waiting.splice(0)) resolve(reply);
  }
}

// Three workers, so that neither a run nor a study holds up an edit.
export const editor = new Program(),
  solver = new Program(),
  designer = new Program();
