"""The limits on input. Each is well above what real recordings have."""

MAX_SIDE = 4096  # pixels, in width and in height; the highest level of MPEG-2 has 1920 x 1152
MAX_PICTURE_BYTES = 16 << 20  # the largest buffer of any profile is under 6 MiB
MAX_SEARCH_BYTES = 64 << 20  # read in search of the first frame: 25 s of a whole ATSC multiplex
