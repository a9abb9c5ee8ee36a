file(GLOB sources CONFIGURE_DEPENDS *.c)
target_sources(schurly_objects PRIVATE ${sources})

# A fused multiply-add in place of a product and a sum would spoil the error-free transformations.
if(SCHURLY_HAS_ffp_contract_fast)
  set_source_files_properties(extended.c extended_kernel.c TARGET_DIRECTORY schurly_objects
                              PROPERTIES COMPILE_OPTIONS -ffp-contract=off)
endif()
