"""Private: from macroblocks to DC images, by inverse motion compensation in the DCT domain."""
