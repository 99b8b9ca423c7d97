add_subdirectory(case)

add_subdirectory(formats)

add_subdirectory(results)

add_subdirectory(design)

add_subdirectory(report)

# add_subdirectory(api)

add_subdirectory(cli)
