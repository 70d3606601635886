# The libraries that lrfsi builds on, each as a target.

set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(Boost 1.74 REQUIRED COMPONENTS program_options)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(fmt 9 REQUIRED)
find_package(nlohmann_json 3 REQUIRED)
find_package(ZLIB REQUIRED)
find_package(deal.II 9.4 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})

function(lrfsi_import target header)
  add_library(${target} INTERFACE IMPORTED)
  string(MAKE_C_IDENTIFIER ${target} name)
  find_path(${name}_INCLUDE_DIR ${header} HINTS ${DEAL_II_INCLUDE_DIRS} REQUIRED)
  target_include_directories(${target} INTERFACE ${${name}_INCLUDE_DIR})
  foreach(library IN LISTS ARGN)
    # Debian keeps a BLAS for each kind of threads. The OpenMP one shares ours.
    find_library(${library}_LIBRARY NAMES ${library} trilinos_${library}
                 PATH_SUFFIXES openblas-openmp REQUIRED)
    target_link_libraries(${target} INTERFACE ${${library}_LIBRARY})
  endforeach()
endfunction()

lrfsi_import(external::lapack lapacke.h openblas lapacke)
lrfsi_import(external::mumps dmumps_c.h dmumps smumps mumps_common)
lrfsi_import(external::metis metis.h metis)
lrfsi_import(external::trilinos Epetra_CrsMatrix.h epetra ml stokhos teuchosparameterlist teuchoscore)
lrfsi_import(external::muparser muParser.h muparser)

# A program can have only one HDF5, so it comes with deal.II. FindHDF5 also fails in a path with a space.
if(NOT DEAL_II_WITH_HDF5)
  message(FATAL_ERROR "lrfsi needs a deal.II that is built with DEAL_II_WITH_HDF5=ON.")
endif()

# deal_ii_setup_target would impose its own flags, and rejects keyword linking.
include(${DEAL_II_TARGET_CONFIG})
foreach(target IN ITEMS ${DEAL_II_TARGET_DEBUG} ${DEAL_II_TARGET_RELEASE})
  # OpenBLAS above provides these two.
  get_target_property(libraries ${target} INTERFACE_LINK_LIBRARIES)
  list(FILTER libraries EXCLUDE REGEX "/lib(blas|lapack)\\.so$")
  set_target_properties(${target} PROPERTIES INTERFACE_LINK_LIBRARIES "${libraries}")
endforeach()
add_library(external::dealii INTERFACE IMPORTED)
target_include_directories(external::dealii INTERFACE ${DEAL_II_INCLUDE_DIRS})
target_compile_definitions(external::dealii INTERFACE ${DEAL_II_USER_DEFINITIONS})
# It goes by how lrfsi was built, also in a project that uses an installed copy.
if(LRFSI_BUILD_TYPE STREQUAL Debug)
  target_compile_definitions(external::dealii INTERFACE DEBUG)
  target_link_libraries(external::dealii INTERFACE ${DEAL_II_TARGET_DEBUG})
else()
  target_link_libraries(external::dealii INTERFACE ${DEAL_II_TARGET_RELEASE})
endif()
