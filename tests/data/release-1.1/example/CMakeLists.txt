cmake_minimum_required(VERSION 3.22)
project(my-kinofleet LANGUAGES CXX)

find_package(kinofleet REQUIRED)
add_executable(my-kinofleet main.cpp)
target_link_libraries(my-kinofleet PRIVATE kinofleet::kinofleet)
