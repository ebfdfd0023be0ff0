"""Private: from coded pictures to headers and arrays of macroblocks."""
