// Optimal control under uncertainty: the source that keeps a random state nearest to a target.

#include "stochastic/diffusion_control.h"

int main(int argc, char **argv) {
  using namespace lrfsi;

  StochasticSettings settings;
  ParameterTable keys;
  declare_control_keys(keys, settings);

  const StepDescription step{"step-control",
                             "Finds the optimal control of an equation with random coefficients."};
  return run_step(step, keys, argc, argv, [&](const StepOptions &options) {
    const DiffusionControl control(settings);
    const RandomDiffusion &problem = control.problem();
    MomentWriter writer(options, keys,
                        {step.name, settings, problem.space, problem.chaos, &problem.expansion});
    problem.describe();
    return options.check_only ? exit_converged : publish(control.solve(), settings, writer);
  });
}
