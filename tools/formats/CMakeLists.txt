find_package(Iconv REQUIRED)
find_package(tomlplusplus REQUIRED)

surgeline_layer(formats surgeline_case)
target_link_libraries(surgeline_formats PRIVATE Iconv::Iconv tomlplusplus::tomlplusplus)
