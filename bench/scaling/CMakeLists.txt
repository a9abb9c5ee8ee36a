# The counter stands in for the BLAS and MPI in the whole process, ScaLAPACK included, so it exports
# its symbols. The linker sends the library's calls of its own kernels through it too.
set(wrapped enter_phase wait_for matvec_both_ways rotate chase_bulges chase_one_bulge
            apply_orthogonal solve_small_sylvester)
list(TRANSFORM wrapped PREPEND "LINKER:--wrap=")
add_executable(scaling_count count.c ledger.c flops.c messages.c)
target_link_libraries(scaling_count PRIVATE schurly_internals)
target_link_options(scaling_count PRIVATE ${wrapped})
set_target_properties(scaling_count PROPERTIES ENABLE_EXPORTS ON)

foreach(tool link pairs)
  add_executable(scaling_${tool} ${tool}.c)
  target_link_libraries(scaling_${tool} PRIVATE schurly_internals)
endforeach()
