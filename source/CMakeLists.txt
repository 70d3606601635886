# One library for each module, from all sources in its folder. A module may include the headers of
# those that it links to, directly or not; .ci/check_modules.py holds it to that.
function(lrfsi_module name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${name}/*.cc)
  add_library(lrfsi_${name} STATIC ${sources})
  target_include_directories(lrfsi_${name} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                                  $<INSTALL_INTERFACE:include>
                                           PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(lrfsi_${name} PRIVATE fmt::fmt ${ARGN})
endfunction()

lrfsi_module(base OpenMP::OpenMP_CXX PUBLIC external::lapack MPI::MPI_CXX)
lrfsi_module(linalg external::metis external::mumps external::trilinos PUBLIC lrfsi_base Eigen3::Eigen)
lrfsi_module(lowrank PUBLIC lrfsi_linalg)
lrfsi_module(krylov Boost::headers PUBLIC lrfsi_lowrank)
lrfsi_module(nonlinear PUBLIC lrfsi_linalg)
lrfsi_module(coupling PUBLIC lrfsi_lowrank)
lrfsi_module(sweep PUBLIC lrfsi_krylov lrfsi_nonlinear)
lrfsi_module(input Boost::headers external::muparser PUBLIC lrfsi_linalg)
lrfsi_module(output nlohmann_json::nlohmann_json external::dealii PUBLIC lrfsi_input)
lrfsi_module(program Boost::program_options nlohmann_json::nlohmann_json PUBLIC lrfsi_output)
lrfsi_module(mesh Boost::headers ZLIB::ZLIB PUBLIC lrfsi_input)
lrfsi_module(fe external::dealii ZLIB::ZLIB PUBLIC lrfsi_mesh)
lrfsi_module(fsi nlohmann_json::nlohmann_json external::trilinos
             PUBLIC lrfsi_sweep lrfsi_program lrfsi_fe)
lrfsi_module(panel external::dealii PUBLIC lrfsi_nonlinear lrfsi_fe)
lrfsi_module(partitioned PUBLIC nlohmann_json::nlohmann_json lrfsi_coupling lrfsi_fsi lrfsi_panel)
lrfsi_module(stochastic external::trilinos
             PUBLIC nlohmann_json::nlohmann_json lrfsi_sweep lrfsi_program lrfsi_fe)
lrfsi_module(brinkman PUBLIC lrfsi_stochastic)

# A released target, for programs that use the headers in include/lrfsi/io.
add_library(lrfsi_io INTERFACE)
target_link_libraries(lrfsi_io INTERFACE lrfsi_program lrfsi_sweep)

target_compile_features(lrfsi_base PUBLIC cxx_std_17)
target_compile_definitions(lrfsi_base PRIVATE LRFSI_VERSION="${PROJECT_VERSION}")
target_compile_definitions(lrfsi_linalg PUBLIC EIGEN_USE_BLAS EIGEN_DONT_PARALLELIZE)

# On its own, so that a program without multigrid needs none of ML's libraries.
set_source_files_properties(linalg/multigrid/amg.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# The kernels rely on their short loops being unrolled in full.
set_source_files_properties(fsi/physics/stationary_laws.cc fsi/physics/step_laws.cc
                            fsi/assembly/residual.cc fsi/assembly/jacobian.cc
                            fsi/assembly/reshaped_sites.cc
                            linalg/direct/front.cc linalg/direct/multifrontal.cc
                            linalg/direct/substitution.cc linalg/tall_product.cc linalg/multigrid/v_cycle.cc
                            nonlinear/anderson.cc
                            PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)

function(lrfsi_step name module)
  add_executable(${name} steps/${name}.cc steps/short_spin.cc steps/huge_pages.cc)
  target_link_options(${name} PRIVATE LINKER:--wrap=malloc,--wrap=_Znwm,--wrap=_ZnwmSt11align_val_t)
  target_include_directories(${name} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(${name} PRIVATE lrfsi_${module} fmt::fmt nlohmann_json::nlohmann_json)
  # An installed program must still find the OpenMP variant of the BLAS. The built one gets the same
  # search path: CMake would pad another with an empty entry, which stands for the working folder.
  set_target_properties(${name} PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON BUILD_WITH_INSTALL_RPATH ON)
  install(TARGETS ${name} RUNTIME DESTINATION bin)
endfunction()

lrfsi_step(step-fsi fsi)
lrfsi_step(step-query fsi)
lrfsi_step(step-truncation fsi)
lrfsi_step(step-partitioned partitioned)
lrfsi_step(step-stochastic stochastic)
lrfsi_step(step-control brinkman)

# The scripts find the Python files at ../share/lrfsi/python.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/lrfsi)
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/python ${PROJECT_BINARY_DIR}/share/lrfsi/python SYMBOLIC)
foreach(script IN ITEMS lrfsi-report lrfsi-paraview lrfsi-convert)
  configure_file(steps/${script}.sh ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/${script} COPYONLY)
endforeach()

include(install.cmake)
