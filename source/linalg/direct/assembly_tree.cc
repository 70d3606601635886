#include "linalg/direct/assembly_tree.h"

#include "linalg/direct/dissection.h"

#include <lrfsi/base/threads.h>

#include <algorithm>
#include <numeric>

namespace lrfsi {
namespace {

// A front in terms of the graph's vertices. It is kept under the number of its last one.
struct VertexFront {
  std::vector<int> own;
  std::vector<int> border;
  std::vector<int> children;
  int n_own_rows = 0;
  int n_border_rows = 0;
};

// The entries that a solve reads of a front, with what it costs to visit the front and its border.
double solve_cost(int n_own, int n_border) {
  const double padded = in_whole_strips(n_own);
  return (n_own + padded + 6) * n_border + padded * (padded + strip_height) + 100;
}

// A child that joins its parent gets the parent's border, and so some zeros. That pays if it is
// small, or if the two have nearly the same border anyway.
void absorb_children(std::vector<VertexFront> &fronts, VertexFront &parent) {
  std::vector<int> children = std::move(parent.children);
  parent.children.clear();
  std::stable_sort(children.begin(), children.end(),
                   [&](int a, int b) { return fronts[a].n_border_rows > fronts[b].n_border_rows; });
  for (const int index : children) {
    VertexFront &child = fronts[index];
    if (solve_cost(child.n_own_rows + parent.n_own_rows, parent.n_border_rows) >
        solve_cost(child.n_own_rows, child.n_border_rows) +
            solve_cost(parent.n_own_rows, parent.n_border_rows)) {
      parent.children.push_back(index);
      continue;
    }
    child.own.insert(child.own.end(), parent.own.begin(), parent.own.end());
    parent.own = std::move(child.own);
    parent.n_own_rows += child.n_own_rows;
    parent.children.insert(parent.children.end(), child.children.begin(), child.children.end());
    child = {};
  }
}

// The border of a vertex has its later neighbours and the borders of its children. The first vertex
// of that border is its parent.
std::vector<VertexFront> eliminate_vertices(const DissectedGraph &graph, std::vector<int> &roots) {
  const int n = static_cast<int>(graph.vertices.size());
  std::vector<VertexFront> fronts(n);
  std::vector<int> seen_by(n, -1);
  for (int v = 0; v < n; ++v) {
    VertexFront &front = fronts[v];
    front.own = {v};
    front.n_own_rows = graph.vertices[v].n_rows;
    seen_by[v] = v;
    const auto add_to_border = [&](const auto &vertices) {
      for (const int other : vertices)
        if (seen_by[other] != v) {
          seen_by[other] = v;
          front.border.push_back(other);
          front.n_border_rows += graph.vertices[other].n_rows;
        }
    };
    add_to_border(graph.later_neighbours.row(v));
    for (const int child : front.children)
      add_to_border(fronts[child].border);
    absorb_children(fronts, front);
    if (front.border.empty())
      roots.push_back(v);
    else
      fronts[*std::min_element(front.border.begin(), front.border.end())].children.push_back(v);
  }
  return fronts;
}

// Each front after its descendants. No recursion, since a band matrix has a very deep tree.
std::vector<int> postorder(const std::vector<VertexFront> &fronts, std::vector<int> open) {
  std::vector<int> order;
  while (!open.empty()) {
    order.push_back(open.back());
    open.pop_back();
    const std::vector<int> &children = fronts[order.back()].children;
    open.insert(open.end(), children.begin(), children.end());
  }
  std::reverse(order.begin(), order.end());
  return order;
}

// Whether the threads finish together if each takes the next of `costs` as soon as it is free.
bool share_evenly(const std::vector<double> &costs) {
  std::vector<double> loads(n_threads());
  for (const double cost : costs)
    *std::min_element(loads.begin(), loads.end()) += cost;
  const double mean = std::accumulate(loads.begin(), loads.end(), 0.) / n_threads();
  return *std::max_element(loads.begin(), loads.end()) <= 1.06 * mean;
}

} // namespace

AssemblyTree::AssemblyTree(const CompressedRows &pattern) : place_of(pattern.n_rows()) {
  const DissectedGraph graph(pattern);
  std::vector<int> root_vertices;
  const std::vector<VertexFront> by_vertex = eliminate_vertices(graph, root_vertices);
  const std::vector<int> order = postorder(by_vertex, root_vertices);
  std::vector<int> front_of(by_vertex.size());
  for (const int last : order) {
    front_of[last] = static_cast<int>(fronts.size());
    Front &front = fronts.emplace_back();
    front.first = static_cast<int>(row_of.size());
    for (const int v : by_vertex[last].own)
      for (int i = 0; i < graph.vertices[v].n_rows; ++i) {
        place_of[graph.vertices[v].first_row + i] = static_cast<int>(row_of.size());
        row_of.push_back(graph.vertices[v].first_row + i);
      }
    front.end = static_cast<int>(row_of.size());
    for (const int child : by_vertex[last].children)
      front.children.push_back(front_of[child]);
    front.first_descendant =
        front.children.empty() ? front_of[last] : fronts[front.children.front()].first_descendant;
  }
  for (const int last : root_vertices)
    roots.push_back(front_of[last]);
  parallel_for_ranges(static_cast<int>(order.size()), 64, [&](int first, int count) {
    for (int f = first; f < first + count; ++f) {
      for (const int v : by_vertex[order[f]].border)
        for (int i = 0; i < graph.vertices[v].n_rows; ++i)
          fronts[f].border.push_back(place_of[graph.vertices[v].first_row + i]);
      std::sort(fronts[f].border.begin(), fronts[f].border.end());
    }
  });
}

// As Geist and Ng (1989) do: take the root off the largest subtree until the rest share evenly.
std::vector<std::vector<AssemblyTree::Branch>> AssemblyTree::plan_rounds(
    const std::vector<double> &costs) const {
  std::vector<double> sums(costs.size() + 1);
  std::partial_sum(costs.begin(), costs.end(), sums.begin() + 1);
  const auto subtree_cost = [&](int f) { return sums[f + 1] - sums[fronts[f].first_descendant]; };
  std::vector<int> subtrees = roots;
  std::vector<int> top;
  while (!subtrees.empty()) {
    std::stable_sort(subtrees.begin(), subtrees.end(),
                     [&](int a, int b) { return subtree_cost(a) > subtree_cost(b); });
    std::vector<double> shares(subtrees.size());
    std::transform(subtrees.begin(), subtrees.end(), shares.begin(), subtree_cost);
    const std::vector<int> &children = fronts[subtrees.front()].children;
    if (share_evenly(shares) || children.empty() || static_cast<int>(top.size()) > 8 * n_threads())
      break;
    top.push_back(subtrees.front());
    subtrees.erase(subtrees.begin());
    subtrees.insert(subtrees.end(), children.begin(), children.end());
  }
  std::vector<std::vector<Branch>> rounds(1);
  for (const int f : subtrees)
    rounds[0].push_back({fronts[f].first_descendant, f});
  std::sort(top.begin(), top.end());
  std::vector<std::size_t> round_of(fronts.size());
  for (const int f : top) {
    for (const int child : fronts[f].children)
      round_of[f] = std::max(round_of[f], round_of[child] + 1);
    rounds.resize(std::max(rounds.size(), round_of[f] + 1));
    rounds[round_of[f]].push_back({f, f});
  }
  return rounds;
}

} // namespace lrfsi
