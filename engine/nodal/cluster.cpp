#include "engine/nodal/cluster.hpp"

#include <algorithm>
#include <utility>

#include "engine/nodal/cavity_law.hpp"

namespace surge {
namespace {

// These keep the matrix regular. They change the path of the iteration, never its end.
constexpr double least_node_slope = 1e-9;  // of the admittance: a node between shut valves keeps its head
constexpr double diagonal_margin = 1e-14;

std::vector<std::array<int, 2>> couplings(std::span<const Cluster::Branch> branches, int unknowns) {
  std::vector<std::array<int, 2>> pairs;
  for (const Cluster::Branch& branch : branches) {
    if (branch.from < unknowns && branch.to < unknowns) pairs.push_back({branch.from, branch.to});
  }
  return pairs;
}

}  // namespace

Cluster::Cluster(std::vector<Node> nodes, int unknowns, std::vector<Branch> branches)
    : nodes_(std::move(nodes)),
      branches_(std::move(branches)),
      unknowns_(unknowns),
      node_work_(nodes_.size()),
      branch_work_(branches_.size()),
      head_change_(nodes_.size()),
      matrix_(unknowns, couplings(branches_, unknowns)) {
  for (int i = 0; i < unknowns_; ++i) node_work_[i].diagonal = matrix_.place(i, i);
  for (std::size_t i = 0; i < branches_.size(); ++i) {
    const Branch& branch = branches_[i];
    if (branch.from >= unknowns_ || branch.to >= unknowns_) continue;
    branch_work_[i].from_to = matrix_.place(branch.from, branch.to);
    branch_work_[i].to_from = matrix_.place(branch.to, branch.from);
  }
}

bool Cluster::solve(bool follows_on) {
  predict(follows_on);
  // Water between shut valves meets every equation at any head, so a full Newton step can leave it at an absurd one.
  const auto plausible = [&] {
    return std::ranges::all_of(nodes().first(unknowns_),
                               [](const Node& node) { return std::abs(node.head) <= absurd_head; });
  };
  if (!(newton(step_ == 0 ? Mode::cold : Mode::warm) && plausible()) && !(continuation() && plausible())) return false;
  for (int i = 0; i < unknowns_; ++i) {
    Node& node = nodes_[i];
    if (node.vapour_head == -infinity) continue;
    // The gas law and continuity both give the volume. Use the one that a small error in the head affects less.
    const double above_vapour = node.head - node.vapour_head, grown = node.cavity + step_ * node_work_[i].outflow;
    const bool by_gas = above_vapour * step_ > std::max(0.0, grown * node.impedance);
    node.cavity = by_gas ? node.gas / above_vapour : std::max(0.0, grown);
  }
  return true;
}

double Cluster::largest_misfit() {
  const Misfit misfit = evaluate();
  return std::isfinite(misfit.squares) ? misfit.largest : infinity;
}

double Cluster::take_newton_step(double least_slope) {
  find_direction(least_slope);
  save(&NodeWork::base, &BranchWork::base);
  move(1);
  double largest = 0;
  for (const double change : head_change_) largest = std::max(largest, std::abs(change));
  return largest;
}

void Cluster::tie(double pull) {
  save(&NodeWork::anchor, &BranchWork::anchor);
  pull_ = pull;
}

/// Saves the last solution, and extrapolates each head and flow from the last two. Where the elements passed nothing,
/// the better guess is the head that the node would have without them.
void Cluster::predict(bool has_trend) {
  for (std::size_t i = 0; i < branches_.size(); ++i) {
    double& flow = branches_[i].flow;
    const double before = std::exchange(branch_work_[i].start, flow);
    if (has_trend) flow = next_flow(flow, before);
  }
  for (int i = 0; i < unknowns_; ++i) {
    Node& node = nodes_[i];
    NodeWork& work = node_work_[i];
    const double before = std::exchange(work.start, node.head), last_supply = std::exchange(work.supply, node.supply);
    if (!has_trend || node.admittance == 0 || node.head < node.vapour_head + 1) continue;
    const bool idle = std::abs(node.admittance * node.head - last_supply) < 1e-3 * node.admittance;
    node.head +=
        idle && branches_.front().storage == 0 ? (node.supply - last_supply) / node.admittance : node.head - before;
  }
}

/// A cold start takes full Newton steps, as EPANET does, with each branch's slope kept well away from zero at first.
///
/// In the continuation the tie gives each branch a slope, and no greater one may be forced on it. Between two cavities
/// the heads hardly answer to the flow, so the usual least slope would shorten the steps of a link with no loss until
/// they never arrived.
bool Cluster::newton(Mode mode) {
  const int iterations = mode == Mode::cold ? 80 : mode == Mode::warm ? 25 : 40;
  const bool strict = mode == Mode::strict;
  const double last_slope = strict ? std::min(pull_, least_branch_slope) : least_branch_slope;
  double least_slope = mode == Mode::cold ? 1e-2 : last_slope;
  Misfit misfit = evaluate();
  const double enough = mode == Mode::warm ? step_tolerance(misfit.largest) : tolerance;
  for (int i = 0; misfit.largest > enough; ++i) {
    if (i == iterations || !std::isfinite(misfit.squares)) return false;
    find_direction(least_slope);
    least_slope = std::max(least_slope / 30, last_slope);
    save(&NodeWork::base, &BranchWork::base);
    misfit = line_search(misfit, strict ? 12 : mode == Mode::cold && i < 40 ? 0 : 2, strict);
  }
  return std::isfinite(misfit.squares);
}

/// Quarters the Newton step until the misfit falls. If it never does, the equations have a kink here, as at a check
/// valve on its seat. A strict search then takes the shortest step, and any other the full one.
Cluster::Misfit Cluster::line_search(const Misfit& before, int cuts, bool strict) {
  double share = 1;
  for (int cut = 0;; ++cut, share /= 4) {
    move(share);
    const Misfit after = evaluate();
    if (after.squares < (1 - 1e-4 * share) * before.squares || cuts == 0 || (strict && cut == cuts)) return after;
    if (cut == cuts) break;
  }
  move(1);
  return evaluate();
}

/// The proximal point method: each head and flow is tied to its last value, as if nodes had storage and links
/// inertia, and the tie is slackened as the solution converges. It crosses the folds of a humped pump curve too.
bool Cluster::continuation() {
  restore(&NodeWork::start, &BranchWork::start);
  double pull = 1;
  bool solved = false;
  for (int round = 0; round < 400 && !solved && pull < 1e12; ++round) {
    tie(pull);
    const bool converged = newton(Mode::strict);
    if (!converged) restore(&NodeWork::anchor, &BranchWork::anchor);
    pull = converged ? std::max(pull / 4, 1e-14) : pull * 5;
    pull_ = 0;
    solved = evaluate().largest <= tolerance && converged;
  }
  return solved;
}

Cluster::Misfit Cluster::evaluate() {
  Misfit misfit{0, 0};
  // Rounding in a residual grows with the heads and flows that it is made of.
  const auto count = [&misfit](double residual, double size) {
    misfit.squares += residual * residual;
    misfit.largest = std::max(misfit.largest, std::abs(residual) - 1e-14 * std::min(size, 1e7));
  };
  for (NodeWork& work : node_work_) work.outflow = work.slope = 0;
  for (std::size_t i = 0; i < branches_.size(); ++i) {
    const Branch& branch = branches_[i];
    BranchWork& work = branch_work_[i];
    const Iterate guess = iterate(branch);
    work.residual = branch.element->residual(guess);
    if (pull_ > 0 && branch.tied) work.residual = work.residual - pull_ * branch.impedance * (guess.flow - work.anchor);
    const double stored = stored_flow(branch);
    node_work_[branch.from].outflow += stored + branch.flow;
    node_work_[branch.to].outflow += stored - branch.flow;
    count(work.residual.value, std::abs(guess.from.value) + branch.impedance * std::abs(branch.flow));
  }
  for (int i = 0; i < unknowns_; ++i) {
    const Node& node = nodes_[i];
    evaluate_node(node, node_work_[i]);
    count(node_work_[i].residual, std::abs(node.head) + node.impedance * std::abs(node.supply));
  }
  return misfit;
}

/// With a cavity, the residual is the lesser of y and w, less what the cavity law makes it for their difference. That
/// is found as gas / (the greater root), which loses no digits however large the other is.
void Cluster::evaluate_node(const Node& node, NodeWork& work) const {
  work.outflow += node.admittance * node.head - node.supply;
  work.slope = node.admittance;
  if (node.orifice > 0) {
    const Dual demand = node.orifice * root_pressure(Dual(node.head - node.elevation, 1, 0, 0));
    work.outflow += demand.value;
    work.slope += demand.d_from;
  }
  // A trace of storage keeps the head of water that is trapped between shut valves from taking any value at all.
  if (node.admittance == 0 && step_ > 0) work.outflow += least_node_slope / node.impedance * (node.head - work.start);
  if (pull_ > 0) {
    work.outflow += pull_ / node.impedance * (node.head - work.anchor);
    work.slope += pull_ / node.impedance;
  }
  work.residual = node.impedance * work.outflow;
  work.by_head = 0;
  work.by_flow = 1;
  if (node.vapour_head == -infinity) return;

  // The derivatives are by y in `d_from` and by w in `d_flow`.
  const double per_volume = node.impedance / step_, gas = node.gas * per_volume;
  const Dual y(node.head - node.vapour_head, 1, 0, 0), w(work.residual + node.cavity * per_volume, 0, 0, 1);
  const Dual greater_root = add_cavity_root<Cavitation::gas, Dual>(1e-100, abs(y - w), 4 * gas);
  const Dual residual = min(w, y) - Dual(gas) / greater_root;
  work.residual = residual.value;
  work.by_head = residual.d_from;
  work.by_flow = std::max(residual.d_flow, 1e-14);
}

/// Each branch's change of flow is linear in its ends' changes of head, so only the heads are solved for.
void Cluster::find_direction(double least_slope) {
  const std::span<double> matrix = matrix_.values();
  std::ranges::fill(matrix, 0);
  for (int i = 0; i < unknowns_; ++i) {
    const NodeWork& work = node_work_[i];
    const double scale = 1 / (work.by_flow * nodes_[i].impedance);
    matrix[work.diagonal] = work.slope + (work.by_head + least_node_slope * work.by_flow) * scale;
    head_change_[i] = -work.residual * scale;
  }
  bool symmetric = true;
  for (std::size_t i = 0; i < branches_.size(); ++i) {
    const Branch& branch = branches_[i];
    BranchWork& work = branch_work_[i];
    work.conductance = 1 / resisting_slope(branch, work.residual, least_slope);
    const Dual flow = work.residual * work.conductance;
    const double storage = branch.storage / 2;
    const bool from_unknown = branch.from < unknowns_, to_unknown = branch.to < unknowns_;
    if (from_unknown) {
      matrix[node_work_[branch.from].diagonal] += storage + flow.d_from * (1 + diagonal_margin);
      head_change_[branch.from] -= flow.value;
    }
    if (to_unknown) {
      matrix[node_work_[branch.to].diagonal] += storage - flow.d_to * (1 + diagonal_margin);
      head_change_[branch.to] += flow.value;
    }
    if (from_unknown && to_unknown) {
      matrix[work.from_to] += storage + flow.d_to;
      matrix[work.to_from] += storage - flow.d_from;
      symmetric = symmetric && flow.d_to == -flow.d_from;
    }
  }
  matrix_.solve(std::span(head_change_).first(unknowns_), symmetric);
  for (std::size_t i = 0; i < branches_.size(); ++i) {
    BranchWork& work = branch_work_[i];
    const Dual& f = work.residual;
    work.change = work.conductance *
                  (f.value + (f.d_from * head_change_[branches_[i].from] + f.d_to * head_change_[branches_[i].to]));
  }
}

void Cluster::move(double share) {
  for (int i = 0; i < unknowns_; ++i) nodes_[i].head = node_work_[i].base + share * head_change_[i];
  for (std::size_t i = 0; i < branches_.size(); ++i)
    branches_[i].flow = branch_work_[i].base + share * branch_work_[i].change;
}

void Cluster::save(double NodeWork::*head, double BranchWork::*flow) {
  for (int i = 0; i < unknowns_; ++i) node_work_[i].*head = nodes_[i].head;
  for (std::size_t i = 0; i < branches_.size(); ++i) branch_work_[i].*flow = branches_[i].flow;
}

void Cluster::restore(double NodeWork::*head, double BranchWork::*flow) {
  for (int i = 0; i < unknowns_; ++i) nodes_[i].head = node_work_[i].*head;
  for (std::size_t i = 0; i < branches_.size(); ++i) branches_[i].flow = branch_work_[i].*flow;
}

int Cluster::worst_branch() const {
  const auto misfit = [&](std::size_t i) {
    double sum = std::abs(branch_work_[i].residual.value);
    for (const int end : {branches_[i].from, branches_[i].to}) {
      if (end < unknowns_) sum += std::abs(node_work_[end].residual);
    }
    return std::isnan(sum) ? infinity : sum;
  };
  std::size_t worst = 0;
  for (std::size_t i = 1; i < branches_.size(); ++i) {
    if (misfit(i) > misfit(worst)) worst = i;
  }
  return static_cast<int>(worst);
}

}  // namespace surge
