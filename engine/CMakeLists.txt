find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(hwy REQUIRED)

surgeline_layer(engine Threads::Threads)
target_link_libraries(surgeline_engine PRIVATE Eigen3::Eigen hwy::hwy)
# Highway compiles this file once for each instruction set.
set_source_files_properties(kernel.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
