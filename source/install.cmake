# cmake --install, find_package(lrfsi) and the Debian package.

include(CMakePackageConfigHelpers)

set(libraries base linalg lowrank krylov nonlinear coupling sweep input output program io mesh fe fsi)
foreach(name IN LISTS libraries)
  set_target_properties(lrfsi_${name} PROPERTIES EXPORT_NAME ${name})
  install(TARGETS lrfsi_${name} EXPORT lrfsi-targets ARCHIVE DESTINATION lib/lrfsi)
endforeach()
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/ DESTINATION include)

install(EXPORT lrfsi-targets NAMESPACE lrfsi:: DESTINATION lib/cmake/lrfsi)
configure_file(lrfsi-config.cmake.in lrfsi-config.cmake @ONLY)
write_basic_package_version_file(lrfsi-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES dependencies.cmake ${CMAKE_CURRENT_BINARY_DIR}/lrfsi-config.cmake
              ${CMAKE_CURRENT_BINARY_DIR}/lrfsi-config-version.cmake DESTINATION lib/cmake/lrfsi)

install(PROGRAMS ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/lrfsi-report ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/lrfsi-convert
                 ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/lrfsi-paraview DESTINATION bin)
install(DIRECTORY python ${PROJECT_SOURCE_DIR}/prm DESTINATION share/lrfsi PATTERN __pycache__ EXCLUDE)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/doc DESTINATION share/doc/lrfsi)
install(FILES ${PROJECT_SOURCE_DIR}/README.md DESTINATION share/doc/lrfsi)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The lrfsi developers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "low-rank solvers for parametric fluid-structure interaction")
set(CPACK_PACKAGE_DESCRIPTION "Sweeps, partitioned coupling and stochastic Galerkin control, on deal.II.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libopenblas0-openmp, openmpi-bin, python3-h5py, python3-matplotlib")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "paraview, python3-paraview, python3-meshio, python3-netcdf4")
# For programs of one's own.
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "g++, cmake, libdeal.ii-dev, libopenblas-openmp-dev, libmumps-dev, \
libmetis-dev, liblapacke-dev, libeigen3-dev, libfmt-dev, nlohmann-json3-dev, libboost-program-options-dev, zlib1g-dev")
set(CPACK_OUTPUT_CONFIG_FILE ${PROJECT_BINARY_DIR}/CPackConfig.cmake)
include(CPack)
