"""The paper's network in PyTorch: the reference that the compiled rollouts are held to."""

import torch
from torch import Tensor, nn

from batchsched.layers import FEED_FORWARD, OUTPUT_CEILING, RECURRENT, SIGMOID


class Network(nn.Module):
    """From the scaled state to one number for each unit, between 0 and `orders`."""

    def __init__(self, orders: int, units: int) -> None:
        super().__init__()
        self.orders = orders
        self.feed_forward = nn.Linear(2 * orders + 2 * units + 1, FEED_FORWARD)
        self.elman_input = nn.Linear(FEED_FORWARD, RECURRENT)
        self.elman_memory = nn.Linear(RECURRENT, RECURRENT, bias=False)
        self.sigmoid = nn.Linear(RECURRENT, SIGMOID)
        self.output = nn.Linear(SIGMOID, units)

    def forward(self, state: Tensor, memory: Tensor) -> tuple[Tensor, Tensor]:
        memory = torch.tanh(self.elman_input(self.feed_forward(state)) + self.elman_memory(memory))
        output = nn.functional.relu6(self.output(torch.sigmoid(self.sigmoid(memory))))
        return output * self.orders / OUTPUT_CEILING, memory
