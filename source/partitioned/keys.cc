#include "partitioned/settings.h"

namespace lrfsi {
namespace {

const Bounds fraction{0, 1, true, true};

void declare_problem(ParameterTable &table, PartitionedSettings &settings) {
  PanelSettings &panel = settings.panel;
  table.add(
      "Problem/Type", settings.type,
      {{"beam", ProblemType::beam}, {"string", ProblemType::string}, {"fsi", ProblemType::fsi}},
      "A panel of length one under a compressible flow, or a case of step-fsi.");
  table.add("Problem/Stiffness", panel.stiffness, {0, 1e6, true},
            "The time that sound takes along the panel, over the panel's own time scale: lambda "
            "for the beam, eta for the string.");
  table.add("Problem/Mass ratio", panel.mass_ratio, {0, 1e6},
            "mu: the mass of the gas over one panel length of height, over that of the panel.");
  table.add("Problem/Mach number", panel.mach_number, {0, 10, true}, "Of the free stream.");
  table.add("Problem/Amplitude", panel.amplitude, {-0.5, 0.5},
            "The deflection of the panel's middle at the start, in panel lengths.");
  table.add("Problem/Case", settings.case_file,
            "For Type = fsi: a parameter file of step-fsi with one sample.");

  table.add("Mesh/Cells along", panel.cells_along, {2, 128}, "Of the panel, and the flow over it.");
  table.add("Mesh/Cells across", panel.cells_across, {2, 128}, "Of the channel.");
  table.add("Mesh/Margin", panel.margin, {0.1, 100},
            "How far the channel goes on at each end of the panel, in panel lengths. A subsonic "
            "flow needs at least 2. If this key is left out, one from Mach 1.2 on takes 0.4.");
}

void declare_method(ParameterTable &table, PartitionedSettings &settings) {
  CouplingSettings &coupling = settings.coupling;
  table.add("Coupling/Method", coupling.method,
            {{"subiteration", CouplingMethod::subiteration},
             {"aitken", CouplingMethod::aitken},
             {"interface-gmres", CouplingMethod::interface_gmres},
             {"iqn-ils", CouplingMethod::iqn_ils},
             {"imvj", CouplingMethod::imvj}},
            "How the next guess at the interface is found.");
  table.add("Coupling/Reuse", coupling.reuse,
            {{"none", Reuse::none},
             {"within-step", Reuse::within_step},
             {"across-steps", Reuse::across_steps}},
            "For how long the method keeps what it has learnt. The first two differ only for "
            "interface-gmres.");
  table.add("Coupling/Tolerance", coupling.tolerance, fraction,
            "The reduction of each step's first residual. If this key is left out, Type = fsi "
            "takes 1e-9.");
  table.add("Coupling/Max evaluations", coupling.max_evaluations, {1, 1e6},
            "Of fluid and structure, in one step.");
  table.add("Coupling/Scheme", settings.scheme,
            {{"serial", CouplingScheme::serial}, {"parallel", CouplingScheme::parallel}},
            "Whether the structure follows the fluid, or both start from the last iterate and the "
            "load is an unknown too.");
  table.add("Coupling/Scaling", coupling.scaling,
            {{"constant", FieldScaling::constant},
             {"residual", FieldScaling::residual},
             {"residual-sum", FieldScaling::residual_sum},
             {"value", FieldScaling::value}},
            "For Scheme = parallel: how displacement and load are weighed against each other.");
  table.add("Coupling/Load weight", settings.load_weight, Bounds::positive(),
            "For Scaling = constant: the displacement that a unit of load counts for.");
  table.add("Coupling/Relaxation", coupling.relaxation, {0, 2, true, true},
            "For subiteration: the share of the residual that each iteration adds.");
  table.add("Coupling/First relaxation", coupling.first_relaxation, {0, 1, true},
            "For aitken, iqn-ils and imvj: the same, while they know nothing.");
}

void declare_memory(ParameterTable &table, CouplingSettings &coupling) {
  table.add("Coupling/Inner tolerance", coupling.inner_tolerance, fraction,
            "For interface-gmres: the reduction that each Newton step aims at.");
  table.add("Coupling/Probe length", coupling.probe_length, {0, 1, true},
            "For interface-gmres: the length of a finite difference, over that of the residual.");
  table.add("Coupling/Filter", coupling.filter,
            {{"qr1", ColumnFilter::qr1}, {"qr2", ColumnFilter::qr2}},
            "For iqn-ils and imvj: whether what a column adds to the newer ones is compared with "
            "all columns, or with "
            "itself.");
  table.add("Coupling/Filter threshold", coupling.filter_threshold, {0, 1, false, true},
            "A column that adds less than this share is dropped.");
  table.add("Coupling/Max columns", coupling.max_columns, {1, 10000},
            "Of a least-squares problem. Past that the oldest are dropped.");
  table.add("Coupling/Reused steps", coupling.reused_steps, {0, 1e6},
            "For iqn-ils and rs-ls: of how many steps the columns are kept.");
  table.add("Coupling/Restart", coupling.restart,
            {{"none", ImvjRestart::none},
             {"rs-0", ImvjRestart::rs_0},
             {"rs-ls", ImvjRestart::rs_ls},
             {"rs-svd", ImvjRestart::rs_svd}},
            "For imvj: after each chunk it keeps all, nothing, a least-squares model, or an SVD.");
  table.add("Coupling/Chunk size", coupling.chunk_size, {1, 1e6},
            "For imvj: the steps from one restart to the next.");
  table.add("Coupling/SVD threshold", coupling.svd_threshold, {0, 1, false, true},
            "For rs-svd: the least singular value that is kept, over the largest.");
}

} // namespace

void declare_keys(ParameterTable &table, PartitionedSettings &settings) {
  declare_problem(table, settings);
  table.add("Time/End", settings.time.end, Bounds::not_negative(),
            "For a panel in the time that sound takes along it; for fsi in s, and 0 is stationary. "
            "If this key is left out, fsi takes that of its case.");
  table.add("Time/Step", settings.time.step, Bounds::positive(), "Likewise.");
  declare_method(table, settings);
  declare_memory(table, settings.coupling);
  table.add("Output/Interval", settings.output_interval, Bounds::not_negative(),
            "The steps from one VTU file to the next. 0: as many as give at most 100 files.");
  table.add("Output/Report", settings.report, "Whether to write report.html.");
}

} // namespace lrfsi
