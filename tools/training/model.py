"""The network. src/analysis/evidence/network.ts runs the same by hand."""

import torch
from torch import nn
from torch.nn.functional import relu

PATCH, PATCH_STRIDE, PATCHES, FILTERS = 32, 16, 15, 16
CHANNELS, TAPS = 32, 5
DILATIONS = [1, 2, 4, 8, 16, 32, 1, 3, 6, 12]


class Network(nn.Module):
    def __init__(self):
        super().__init__()
        self.filters = nn.Conv2d(4, FILTERS, (1, PATCH // 4), stride=(1, PATCH_STRIDE // 4))
        self.merge = nn.Conv2d(2 * PATCHES * FILTERS, CHANNELS, 1)
        self.convolutions = nn.ModuleList(
            nn.Conv2d(CHANNELS, CHANNELS, (1, TAPS), dilation=(1, d), padding=(0, d * (TAPS // 2))) for d in DILATIONS
        )
        self.mixes = nn.ModuleList(nn.Conv2d(CHANNELS, CHANNELS, 1) for _ in DILATIONS)
        self.head = nn.Conv2d(CHANNELS, 4, 1)
        nn.init.constant_(self.head.bias, -2)
        # Two-dimensional convolutions with the channels last are the fastest form on a CPU.
        self.to(memory_format=torch.channels_last)

    def layers(self):
        """In the order in which they run."""
        return [
            self.filters,
            self.merge,
            *(layer for pair in zip(self.convolutions, self.mixes) for layer in pair),
            self.head,
        ]

    def forward(self, planes):
        """(clips, frames, bands, 4) to (clips, frames, 2): the log odds of a beat, and of that beat being a downbeat."""
        clips, frames = planes.shape[:2]
        patches = relu(self.filters(planes.permute(0, 3, 1, 2)), True)
        x = self.merge(patches.permute(0, 2, 3, 1).reshape(clips, 1, frames // 2, -1).permute(0, 3, 1, 2))
        for convolution, mix in zip(self.convolutions, self.mixes):
            x = x + mix(relu(convolution(x), True))
        return self.head(x).permute(0, 2, 3, 1).reshape(clips, frames, 2)
