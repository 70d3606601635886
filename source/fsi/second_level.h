#pragma once

#include <lrfsi/fsi/problem.h>

namespace lrfsi {

/// The case with which the mesh's error is estimated: refined once less, or if the mesh is not
/// refined, once.
FsiSettings second_level(FsiSettings settings);

/// Its problem. Throws SettingError for `Mesh error` if the case is not valid on that level.
std::unique_ptr<FsiProblem> make_second_level(const FsiSettings &second,
                                              const Communicator &communicator);

} // namespace lrfsi
