# Pictures of which only every step-th row of macroblocks is read: rows step // 2, step // 2 + step, and so on.
# The lines between them are interpolated.

cdef enum:
    LONGEST_LINE = 512  # of a DC image, and the most lines

cdef struct Plane:
    float* data
    Py_ssize_t pitch  # floats from one line to the next
    int rows  # of macroblocks
    int height  # lines in a row: 1 or 2
    int step
    int lines, columns  # that are shown

cdef struct Between:  # a line is line `above`, and `share` of the way to line `below`
    int above, below
    float share


cdef inline Between between(const Plane* plane, int line) noexcept nogil:
    cdef int row = line >> (plane.height - 1)
    cdef int following = (row + plane.step - 1 - plane.step // 2) // plane.step * plane.step + plane.step // 2
    if following == row:
        return Between(line, line, 0)
    cdef int above = (following - plane.step + 1) * plane.height - 1
    cdef int below = following * plane.height
    if following >= plane.rows:
        return Between(above, above, 0)
    if above < 0:
        return Between(below, below, 0)
    return Between(above, below, <float>(line - above) / (below - above))


cdef inline void interpolate_line(const Plane* plane, Between place, float* out) noexcept nogil:
    cdef const float* upper = plane.data + place.above * plane.pitch
    cdef const float* lower = plane.data + place.below * plane.pitch
    cdef Py_ssize_t i
    for i in range(plane.pitch):
        out[i] = upper[i] + (lower[i] - upper[i]) * place.share


cdef inline void interpolate_plane(const Plane* plane) noexcept nogil:
    cdef Between place
    cdef int line
    for line in range(plane.rows * plane.height):
        place = between(plane, line)
        if place.above != line:
            interpolate_line(plane, place, plane.data + line * plane.pitch)
