cmake_minimum_required(VERSION 3.22)
project(own-pde LANGUAGES CXX)

find_package(lrfsi 0.1 REQUIRED)

add_executable(own-pde own_pde.cc)
target_link_libraries(own-pde PRIVATE lrfsi::sweep)
