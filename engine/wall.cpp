#include "engine/wall.hpp"

#include <algorithm>

namespace surge {
namespace {

// The velocities, m/s, between which the polynomial is fitted. Outside them f stays as at the nearer one.
constexpr double slowest = 0.002, fastest = 20;

/// A term that decays by more than exp(-this) in a step acts at once.
constexpr double resolved = 3;

/// W = sum of m exp(-n tau), with tau = 4 nu t / D^2.
struct Exponential {
  double n, m;
};

/// Zielke's function within 1 % for tau from 1e-8 to 0.3.
constexpr Exponential zielke[] = {{26.3746, 0.99846}, {72, 1.1602},    {200, 2.5899},   {700, 5.7178},
                                  {3e3, 13.06},       {1.3e4, 25.959}, {5.5e4, 55.065}, {2.4e5, 111.94},
                                  {1e6, 233.73},      {4.5e6, 504.21}, {2e7, 1096.6},   {1e8, 2624.8}};

/// W = A exp(-B tau) / sqrt(tau). As 1 / sqrt(tau) is the integral of exp(-s tau) / sqrt(pi s) over s, the trapezoidal
/// rule in ln s gives the exponentials, within 0.4 %. Those with s far below B are merged into the first.
std::vector<Exponential> vardy_brown(const FrictionLaw& law, double reynolds, double tau_step) {
  double a = 0.5 / std::sqrt(pi), b = std::pow(reynolds, std::log10(15.29 / std::pow(reynolds, 0.0567))) / 12.86;
  if (law.formula == FrictionFormula::colebrook_white) {
    const double relative = law.coefficient / law.diameter;
    const double rough_friction = 0.25 / square(std::log10(relative / 3.7));
    if (reynolds * relative * std::sqrt(rough_friction / 8) > 70) {  // fully rough
      a = 0.0103 * std::sqrt(reynolds) * std::pow(relative, 0.39);
      b = 0.352 * reynolds * std::pow(relative, 0.41);
    }
  }
  constexpr double spacing = 1.5;
  const double ratio = std::exp(spacing), weight = a * spacing / std::sqrt(pi);
  double s = b / 8;
  const double merged = 1 / (1 - 1 / std::sqrt(ratio)), mean_s = s / (1 - std::pow(ratio, -1.5)) / merged;
  std::vector<Exponential> terms{{b + mean_s, weight * std::sqrt(s) * merged}};
  while (s < 1e6 * std::max(b, 1 / tau_step)) {
    s *= ratio;
    terms.push_back({b + s, weight * std::sqrt(s)});
  }
  return terms;
}

/// The polynomial through f at Chebyshev's points on -1 to 1, from Newton's divided differences.
template <std::size_t N, class Function>
void fit_polynomial(std::array<double, N>& powers, Function f) {
  std::array<double, N> u{}, c{};
  for (std::size_t i = 0; i < N; ++i) {
    u[i] = std::cos(pi * (static_cast<double>(i) + 0.5) / N);
    c[i] = f(u[i]);
    for (std::size_t k = 0; k < i; ++k) c[i] = (c[i] - c[k]) / (u[i] - u[k]);
  }
  powers = {};
  for (std::size_t i = N; i-- > 0;) {
    for (std::size_t k = N - 1; k > 0; --k) powers[k] = powers[k - 1] - u[i] * powers[k];
    powers[0] = c[i] - u[i] * powers[0];
  }
}

/// The loss per metre is 16 nu / (g D^2) times the convolution of dV/dt with W. Over a reach, and with d = 2 a V / g,
/// that is 8 nu travel / D^2 times the convolution of the changes of d.
void add_unsteady_friction(kernel::Memory& memory, const FrictionLaw& law, double reynolds, double step,
                           double travel) {
  const double tau_per_second = 4 * law.viscosity / square(law.diameter), tau_step = tau_per_second * step;
  const std::vector<Exponential> terms = reynolds <= laminar_reynolds
                                             ? std::vector(std::begin(zielke), std::end(zielke))
                                             : vardy_brown(law, reynolds, tau_step);
  for (const auto& [n, m] : terms) {
    const double total = 2 * tau_per_second * travel * m / (n * tau_step);  // over all later steps
    if (n * tau_step > resolved) {
      memory.instant += total;
    } else {
      memory.shear.push_back({std::exp(-n * tau_step), -total * std::expm1(-n * tau_step)});
    }
  }
}

/// A strain takes 2 a^2 / g of head from each characteristic. Each term is integrated exactly for a head that holds
/// through the step, so one much faster than the step simply softens the wall.
void add_creep(kernel::Memory& memory, const Pipe& pipe, double gravity, double step, double travel) {
  double softness = 0;
  for (const CreepTerm& term : pipe.creep) {
    const double rate = -std::expm1(-step / term.retardation);
    const double yield = 2 * square(pipe.wave_speed) / gravity * term.strain_per_head * travel / step;
    memory.creep.push_back({rate, yield});
    softness += rate * yield / 2;
  }
  memory.stiffness = 1 / (1 + softness);
}

}  // namespace

kernel::Formula fit_formula(const Grid& grid, int span) {
  const FrictionLaw& law = grid.pipe(span).friction;
  const double length = grid.system.spans[span].length / grid.delays[span].reaches,
               steady_flow = grid.steady.span_flows[span];
  const double per_flow = 2 * grid.system.impedance(grid.system.spans[span]),
               per_velocity = per_flow * circle_area(law.diameter);
  const auto factor = [&](double d) { return length * law.gradient(d / per_flow) / (d * d); };
  kernel::Formula formula;
  double low = slowest * per_velocity;
  if (law.formula == FrictionFormula::colebrook_white) {
    const double laminar = per_flow * law.flow_at(laminar_reynolds),
                 turbulent = per_flow * law.flow_at(turbulent_reynolds);
    formula.laminar_limit = laminar;
    formula.turbulent_limit = low = turbulent;
    formula.laminar = (factor(laminar / 2) - factor(laminar)) * laminar;
    formula.laminar_minor = factor(laminar) - formula.laminar / laminar;
    formula.bridge_slope = (factor(turbulent) - factor(laminar)) / (turbulent - laminar);
    formula.bridge = factor(laminar) - formula.bridge_slope * laminar;
  }
  const double high = std::max(fastest * per_velocity, 4 * low);
  formula.log_scale = 2 / std::log2(high / low);
  formula.log_shift = -1 - std::log2(low) * formula.log_scale;
  fit_polynomial(formula.polynomial,
                 [&](double u) { return factor(std::exp2((u - formula.log_shift) / formula.log_scale)); });
  formula.offset = length * law.gradient(steady_flow) - kernel::loss(formula, per_flow * steady_flow);
  return formula;
}

std::unique_ptr<kernel::Memory> make_memory(const Grid& grid, int span, std::span<const double> heads) {
  const Pipe& pipe = grid.pipe(span);
  const bool unsteady = grid.settings.friction == FrictionModel::unsteady;
  const Delay& delay = grid.delays[span];
  if ((!unsteady && pipe.creep.empty()) || delay.steps() == 0) return nullptr;

  auto memory = std::make_unique<kernel::Memory>();
  const double travel = grid.step * delay.steps() / std::max(delay.reaches, 1);
  if (unsteady) add_unsteady_friction(*memory, pipe.friction, grid.reynolds(span), grid.step, travel);
  add_creep(*memory, pipe, grid.fluid().gravity, grid.step, travel);

  memory->state.resize(kernel::blocks_for(static_cast<int>(heads.size())) * memory->values_per_point());
  for (std::size_t point = 0; point < heads.size(); ++point) {
    const std::size_t lane = point % kernel::block_size;
    kernel::Block* state = &memory->state[point / kernel::block_size * memory->values_per_point()];
    (*state)[lane] = 2 * grid.system.impedance(grid.system.spans[span]) * grid.steady.span_flows[span];
    state += memory->shear.size();
    for (const kernel::Memory::Creep& term : memory->creep) (*++state)[lane] = term.yield * heads[point];
  }
  return memory;
}

double swallowed_head(const kernel::Memory& memory, int point) {
  const std::size_t end = (point / kernel::block_size + 1) * memory.values_per_point();
  double sum = 0;
  for (std::size_t i = end - memory.creep.size(); i < end; ++i) sum += memory.state[i][point % kernel::block_size];
  return sum;
}

}  // namespace surge
