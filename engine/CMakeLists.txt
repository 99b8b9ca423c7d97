find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(hwy REQUIRED)

surgeline_layer(engine Threads::Threads)
target_link_libraries(surgeline_engine PRIVATE Eigen3::Eigen hwy::hwy)
