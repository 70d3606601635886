find_package(GTest REQUIRED)
find_program(PYTHON_PROGRAM python3 HINTS /usr/bin REQUIRED) # the one that sees Debian's packages

# One program for the tests of all modules, which may use private headers.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
list(FILTER sources EXCLUDE REGEX "/tests/(benchmarks|fuzz|released)/")
add_executable(unit-tests ${sources})
target_include_directories(unit-tests PRIVATE . ${PROJECT_SOURCE_DIR}/source)
target_link_libraries(unit-tests PRIVATE lrfsi_partitioned lrfsi_brinkman fmt::fmt GTest::gtest GTest::gmock)
target_compile_options(unit-tests PRIVATE -O0) # they compile in half the time, and the library does the work

# Compiled as one, the files count as headers, where GCC objects to fixtures in anonymous namespaces.
target_compile_options(unit-tests PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)

add_executable(kernel-rates benchmarks/kernel_rates.cc)
target_include_directories(kernel-rates PRIVATE ${PROJECT_SOURCE_DIR}/source)
target_link_libraries(kernel-rates PRIVATE lrfsi_fsi fmt::fmt)

add_executable(coupling-scaling benchmarks/coupling_scaling.cc)
target_link_libraries(coupling-scaling PRIVATE lrfsi_coupling fmt::fmt)

add_executable(multigrid-counts benchmarks/multigrid_counts.cc)
target_include_directories(multigrid-counts PRIVATE ${PROJECT_SOURCE_DIR}/source)
target_link_libraries(multigrid-counts PRIVATE lrfsi_fsi fmt::fmt)
add_custom_target(benchmarks DEPENDS kernel-rates multigrid-counts coupling-scaling)

add_test(NAME unit COMMAND unit-tests)
add_test(NAME unit-on-3-ranks
         COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/support/mpirun.sh 3 $<TARGET_FILE:unit-tests>
                 --gtest_filter=-Serial*:*/Serial* --gtest_brief=1)
add_test(NAME executables
         COMMAND ${PYTHON_PROGRAM} -B -m pytest -q -rs -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(executables PROPERTIES ENVIRONMENT LRFSI_BIN=${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
set_tests_properties(unit unit-on-3-ranks executables PROPERTIES TIMEOUT 3000)
