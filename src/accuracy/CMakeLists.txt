file(GLOB sources CONFIGURE_DEPENDS *.c)
target_sources(schurly_objects PRIVATE ${sources})

# A fused multiply-add in place of a product and a sum would spoil the error-free transformations,
# which therefore belong in this folder.
set_source_files_properties(${sources} TARGET_DIRECTORY schurly_objects
                            PROPERTIES COMPILE_OPTIONS "${SCHURLY_NO_CONTRACTION}")
