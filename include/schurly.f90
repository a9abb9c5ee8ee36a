! Schurly's entry points in the style of ScaLAPACK, for Fortran 2018. schurly.h describes them.
! Compile this file with your program, and link the library.
module schurly
    use, intrinsic :: iso_c_binding
    implicit none
    private

    public :: schurly_options, schurly_report, schurly_figure, schurly_text
    public :: schurly_pdschur, schurly_pzschur
    public :: schurly_pdsqrt, schurly_pzsqrt
    public :: schurly_pdexp, schurly_pzexp
    public :: schurly_pdsylvester, schurly_pzsylvester
    public :: schurly_pdlyap, schurly_pzlyap
    public :: schurly_pdcare, schurly_pzcare
    public :: schurly_pddare, schurly_pzdare
    public :: schurly_pdqme, schurly_pzqme

    integer(c_int), parameter, public :: &
        schurly_ok = 0, schurly_bad_input = 2, schurly_no_solution = 3, schurly_inaccurate = 4, &
        schurly_resources = 5, schurly_stopped = 75
    integer(c_int), parameter, public :: &
        schurly_unsorted = 0, schurly_left_half_plane = 1, schurly_right_half_plane = 2, &
        schurly_inside_unit_circle = 3, schurly_outside_unit_circle = 4
    integer(c_int), parameter, public :: &
        schurly_any_solvent = 0, schurly_minimal_solvent = 1, schurly_dominant_solvent = 2
    integer(c_int), parameter, public :: schurly_any_digits = -1

    ! Both types start with their size in bytes, so fields that C adds at the end need not be here.
    type, bind(c) :: schurly_options
        integer(c_size_t) :: size = 152
        type(c_ptr) :: method = c_null_ptr ! c_loc of a name that ends in c_null_char
        real(c_double) :: tolerance = 0
        integer(c_int64_t) :: max_iterations = 0
        type(c_ptr) :: start = c_null_ptr
        integer(c_int) :: real_only = 0, condition = 0, complex_form = 0, sort = schurly_unsorted
        integer(c_int) :: discrete = 0, transpose = 0, solvent = schurly_any_solvent
        real(c_double) :: spectrum(2) = 0
        type(c_funptr) :: progress = c_null_funptr
        type(c_ptr) :: progress_context = c_null_ptr
        type(c_ptr) :: checkpoint = c_null_ptr, checkpoint_label = c_null_ptr ! like method
        real(c_double) :: checkpoint_interval = 0, time_limit = 0
        type(c_ptr) :: stop_request = c_null_ptr
        integer(c_int) :: digits = 0 ! or schurly_any_digits
    end type

    type, bind(c) :: schurly_figure
        character(kind=c_char) :: name(40)
        real(c_double) :: value
    end type

    type, bind(c) :: schurly_report
        integer(c_size_t) :: size = 4488
        integer(c_int) :: status
        character(kind=c_char) :: message(1024), notes(1024), method(40)
        integer(c_int64_t) :: iterations
        real(c_double) :: residual, alpha, condition, forward_error, separation
        integer(c_int64_t) :: peak_bytes
        real(c_double) :: seconds
        integer(c_int) :: phase_count, figure_count
        type(schurly_figure) :: phases(24), figures(24)
        real(c_double) :: error_estimate
    end type

    interface
        function schurly_pdschur(a, desca, t, desct, z, descz, wr, wi, options, report) bind(c)
            import
            integer(c_int) :: schurly_pdschur
            real(c_double), intent(in) :: a(*)
            real(c_double), intent(inout) :: t(*)
            integer(c_int), intent(in) :: desca(9), desct(9)
            real(c_double), intent(inout), optional :: z(*), wr(*), wi(*)
            integer(c_int), intent(in), optional :: descz(9)
            type(schurly_options), intent(in), optional :: options
            type(schurly_report), intent(inout), optional :: report
        end function

        function schurly_pzschur(a, desca, t, desct, z, descz, w, options, report) bind(c)
            import
            integer(c_int) :: schurly_pzschur
            complex(c_double_complex), intent(in) :: a(*)
            complex(c_double_complex), intent(inout) :: t(*)
            integer(c_int), intent(in) :: desca(9), desct(9)
            complex(c_double_complex), intent(inout), optional :: z(*), w(*)
            integer(c_int), intent(in), optional :: descz(9)
            type(schurly_options), intent(in), optional :: options
            type(schurly_report), intent(inout), optional :: report
        end function

        function schurly_pdsqrt(a, desca, x, descx, options, report) bind(c)
            import
            integer(c_int) :: schurly_pdsqrt
            real(c_double), intent(in) :: a(*)
            real(c_double), intent(inout) :: x(*)
            integer(c_int), intent(in) :: desca(9), descx(9)
            type(schurly_options), intent(in), optional :: options
            type(schurly_report), intent(inout), optional :: report
        end function

        function schurly_pzsqrt(a, desca, x, descx, options, report) bind(c)
            import
            integer(c_int) :: schurly_pzsqrt
            complex(c_double_complex), intent(in) :: a(*)
            complex(c_double_complex), intent(inout) :: x(*)
            integer(c_int), intent(in) :: desca(9), descx(9)
            type(schurly_options), intent(in), optional :: options
            type(schurly_report), intent(inout), optional :: report
        end function

        function schurly_pdexp(a, desca, time, x, descx, options, report) bind(c)
            import
            integer(c_int) :: schurly_pdexp
            real(c_double), intent(in) :: a(*)
            real(c_double), intent(inout) :: x(*)
            integer(c_int), intent(in) :: desca(9), descx(9)
            real(c_double), value :: time
            type(schurly_options), intent(in), optional :: options
            type(schurly_report), intent(inout), optional :: report
        end function

        function schurly_pzexp(a, desca, time, x, descx, options, report) bind(c)
            import
            integer(c_int) :: schurly_pzexp
            complex(c_double_complex), intent(in) :: a(*)
            complex(c_double_complex), intent(inout) :: x(*)
            integer(c_int), intent(in) :: desca(9), descx(9)
            real(c_double), value :: time
            type(schurly_options), intent(in), optional :: options
            type(schurly_report), intent(inout), optional :: report
        end function

        function schurly_pdsylvester(a, desca, b, descb, c, descc, x, descx, options, report) &
                bind(c)
            import
            integer(c_int) :: schurly_pdsylvester
            real(c_double), intent(in) :: a(*), b(*), c(*)
            real(c_double), intent(inout) :: x(*)
            integer(c_int), intent(in) :: desca(9), descb(9), descc(9), descx(9)
            type(schurly_options), intent(in), optional :: options
            type(schurly_report), intent(inout), optional :: report
        end function

        function schurly_pzsylvester(a, desca, b, descb, c, descc, x, descx, options, report) &
                bind(c)
            import
            integer(c_int) :: schurly_pzsylvester
            complex(c_double_complex), intent(in) :: a(*), b(*), c(*)
            complex(c_double_complex), intent(inout) :: x(*)
            integer(c_int), intent(in) :: desca(9), descb(9), descc(9), descx(9)
            type(schurly_options), intent(in), optional :: options
            type(schurly_report), intent(inout), optional :: report
        end function

        function schurly_pdlyap(a, desca, q, descq, x, descx, options, report) bind(c)
            import
            integer(c_int) :: schurly_pdlyap
            real(c_double), intent(in) :: a(*), q(*)
            real(c_double), intent(inout) :: x(*)
            integer(c_int), intent(in) :: desca(9), descq(9), descx(9)
            type(schurly_options), intent(in), optional :: options
            type(schurly_report), intent(inout), optional :: report
        end function

        function schurly_pzlyap(a, desca, q, descq, x, descx, options, report) bind(c)
            import
            integer(c_int) :: schurly_pzlyap
            complex(c_double_complex), intent(in) :: a(*), q(*)
            complex(c_double_complex), intent(inout) :: x(*)
            integer(c_int), intent(in) :: desca(9), descq(9), descx(9)
            type(schurly_options), intent(in), optional :: options
            type(schurly_report), intent(inout), optional :: report
        end function

        function schurly_pdcare(a, desca, b, descb, q, descq, r, descr, s, descs, x, descx, k, &
                desck, options, report) bind(c)
            import
            integer(c_int) :: schurly_pdcare
            real(c_double), intent(in) :: a(*), b(*), q(*)
            real(c_double), intent(inout) :: x(*)
            integer(c_int), intent(in) :: desca(9), descb(9), descq(9), descx(9)
            real(c_double), intent(in), optional :: r(*), s(*)
            real(c_double), intent(inout), optional :: k(*)
            integer(c_int), intent(in), optional :: descr(9), descs(9), desck(9)
            type(schurly_options), intent(in), optional :: options
            type(schurly_report), intent(inout), optional :: report
        end function

        function schurly_pzcare(a, desca, b, descb, q, descq, r, descr, s, descs, x, descx, k, &
                desck, options, report) bind(c)
            import
            integer(c_int) :: schurly_pzcare
            complex(c_double_complex), intent(in) :: a(*), b(*), q(*)
            complex(c_double_complex), intent(inout) :: x(*)
            integer(c_int), intent(in) :: desca(9), descb(9), descq(9), descx(9)
            complex(c_double_complex), intent(in), optional :: r(*), s(*)
            complex(c_double_complex), intent(inout), optional :: k(*)
            integer(c_int), intent(in), optional :: descr(9), descs(9), desck(9)
            type(schurly_options), intent(in), optional :: options
            type(schurly_report), intent(inout), optional :: report
        end function

        function schurly_pddare(a, desca, b, descb, q, descq, r, descr, s, descs, x, descx, k, &
                desck, options, report) bind(c)
            import
            integer(c_int) :: schurly_pddare
            real(c_double), intent(in) :: a(*), b(*), q(*)
            real(c_double), intent(inout) :: x(*)
            integer(c_int), intent(in) :: desca(9), descb(9), descq(9), descx(9)
            real(c_double), intent(in), optional :: r(*), s(*)
            real(c_double), intent(inout), optional :: k(*)
            integer(c_int), intent(in), optional :: descr(9), descs(9), desck(9)
            type(schurly_options), intent(in), optional :: options
            type(schurly_report), intent(inout), optional :: report
        end function

        function schurly_pzdare(a, desca, b, descb, q, descq, r, descr, s, descs, x, descx, k, &
                desck, options, report) bind(c)
            import
            integer(c_int) :: schurly_pzdare
            complex(c_double_complex), intent(in) :: a(*), b(*), q(*)
            complex(c_double_complex), intent(inout) :: x(*)
            integer(c_int), intent(in) :: desca(9), descb(9), descq(9), descx(9)
            complex(c_double_complex), intent(in), optional :: r(*), s(*)
            complex(c_double_complex), intent(inout), optional :: k(*)
            integer(c_int), intent(in), optional :: descr(9), descs(9), desck(9)
            type(schurly_options), intent(in), optional :: options
            type(schurly_report), intent(inout), optional :: report
        end function

        function schurly_pdqme(a, desca, b, descb, c, descc, x, descx, options, report) bind(c)
            import
            integer(c_int) :: schurly_pdqme
            real(c_double), intent(in) :: b(*), c(*)
            real(c_double), intent(inout) :: x(*)
            integer(c_int), intent(in) :: descb(9), descc(9), descx(9)
            real(c_double), intent(in), optional :: a(*)
            integer(c_int), intent(in), optional :: desca(9)
            type(schurly_options), intent(in), optional :: options
            type(schurly_report), intent(inout), optional :: report
        end function

        function schurly_pzqme(a, desca, b, descb, c, descc, x, descx, options, report) bind(c)
            import
            integer(c_int) :: schurly_pzqme
            complex(c_double_complex), intent(in) :: b(*), c(*)
            complex(c_double_complex), intent(inout) :: x(*)
            integer(c_int), intent(in) :: descb(9), descc(9), descx(9)
            complex(c_double_complex), intent(in), optional :: a(*)
            integer(c_int), intent(in), optional :: desca(9)
            type(schurly_options), intent(in), optional :: options
            type(schurly_report), intent(inout), optional :: report
        end function
    end interface

contains

    ! A report's message, notes or method as a Fortran string.
    pure function schurly_text(characters) result(text)
        character(kind=c_char), intent(in) :: characters(:)
        character(len=:), allocatable :: text
        integer :: k

        allocate (character(len=max(0, findloc(characters, c_null_char, dim=1) - 1)) :: text)
        do k = 1, len(text)
            text(k:k) = characters(k)
        end do
    end function
end module
