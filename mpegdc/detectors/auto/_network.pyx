"""A small temporal convolution network, run one frame at a time.

Every sum is taken in the order of its inputs, so the result is the same with any vector instructions.
training/model.py defines the same network for fitting.
"""

cimport cython
from libc.string cimport memcpy

import numpy as np

cdef enum:
    WIDTH = 48  # channels
    WIDEST = 256  # inputs of one product
    HISTORY = 64  # frames; a power of two, more than twice any dilation
    OUTPUTS = 5

CHANNELS = WIDTH
HEADS = ("cut", "gradual", "dissolve", "fade", "wipe")
# Each layer adds to its input a function of three frames of it: (frames between them, frames to the last of them).
LAYERS = ((1, 1), (1, 1), (2, 2), (4, 4), (8, 8), (16, 0), (4, 4), (2, 2), (1, 1))
DELAY = sum(ahead for _, ahead in LAYERS)


cdef const float *add_product(float *out, const float *weights, const float *inputs, int count,
                              bint rectified) noexcept nogil:
    """out += inputs @ weights, without the negative inputs if `rectified`. Returns the end of the weights."""
    cdef float sums[WIDTH]
    cdef int used[WIDEST]
    cdef const float *row
    cdef float value
    cdef int i, channel, total = 0
    for i in range(count):
        used[total] = i
        total += (inputs[i] > 0) | (not rectified)
    for channel in range(WIDTH):
        sums[channel] = out[channel]
    for i in range(total):
        value, row = inputs[used[i]], weights + used[i] * WIDTH
        for channel in range(WIDTH):
            sums[channel] += value * row[channel]
    for channel in range(WIDTH):
        out[channel] = sums[channel]
    return weights + count * WIDTH


cdef inline const float *affine(float *out, const float *weights, const float *inputs, int count,
                                bint rectified) noexcept nogil:
    memcpy(out, weights, WIDTH * sizeof(float))
    return add_product(out, weights + WIDTH, inputs, count, rectified)


@cython.final
cdef class Network:
    """`weights` holds a bias and then a matrix for each product, in the order in which `step` uses them."""

    cdef const float[::1] weights
    cdef const int[:, ::1] layers
    cdef float[:, :, ::1] history  # the input of each layer
    cdef int inputs
    cdef unsigned int now

    def __init__(self, const float[::1] weights, int inputs):
        rows = 2 * (1 + inputs) + 1 + 2 * WIDTH + len(LAYERS) * (1 + 3 * WIDTH)
        if not 0 < inputs <= WIDEST or weights.shape[0] != rows * WIDTH + OUTPUTS * (1 + WIDTH):
            raise ValueError("the weights were fitted for another network or other signals")
        self.weights, self.inputs, self.layers = weights, inputs, np.array(LAYERS, np.intc)
        self.history = np.zeros((len(LAYERS), HISTORY, WIDTH), np.float32)

    def step(self, const float[::1] row):
        """Takes the signals of one frame, and returns the logits of HEADS for the frame DELAY before."""
        if row.shape[0] != self.inputs:
            raise ValueError(f"{row.shape[0]} signals, not {self.inputs}")
        cdef float wide[3 * WIDTH]
        cdef float state[WIDTH]
        cdef float logits[OUTPUTS]
        cdef const float *weights = &self.weights[0]
        cdef int layer, i, channel
        with nogil:
            weights = affine(wide, weights, &row[0], self.inputs, False)
            weights = affine(wide + WIDTH, weights, &row[0], self.inputs, False)
            weights = affine(state, weights, wide, 2 * WIDTH, True)
            for layer in range(self.layers.shape[0]):
                memcpy(&self.history[layer, self.now % HISTORY, 0], state, sizeof(state))
                for i in range(3):
                    memcpy(wide + i * WIDTH, self.past(layer, (2 - i) * self.layers[layer, 0]), sizeof(state))
                weights = affine(state, weights, wide, 3 * WIDTH, True)
                for channel in range(WIDTH):
                    state[channel] += self.past(layer, self.layers[layer, 1])[channel]
            memcpy(logits, weights, sizeof(logits))
            for channel in range(WIDTH):
                for i in range(OUTPUTS):
                    logits[i] += max(state[channel], <float>0) * weights[(1 + channel) * OUTPUTS + i]
            self.now += 1
        return logits[0], logits[1], logits[2], logits[3], logits[4]

    cdef inline float *past(self, int layer, unsigned int frames) noexcept nogil:
        return &self.history[layer, (self.now - frames) % HISTORY, 0]
