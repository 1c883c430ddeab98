"""The paper's network in PyTorch: the reference that the compiled rollouts are held to."""

import torch
from torch import Tensor, nn

from batchsched.layers import OUTPUT_CEILING, WIDTHS, Widths


class Network(nn.Module):
    """From the scaled state to one number for each unit, between 0 and `orders`."""

    def __init__(self, orders: int, units: int, widths: Widths = WIDTHS) -> None:
        super().__init__()
        self.orders, (linear, recurrent, sigmoid) = orders, widths
        self.feed_forward = nn.Linear(2 * orders + 2 * units + 1, linear)
        self.elman_input = nn.Linear(linear, recurrent)
        self.elman_memory = nn.Linear(recurrent, recurrent, bias=False)
        self.sigmoid = nn.Linear(recurrent, sigmoid)
        self.output = nn.Linear(sigmoid, units)

    def forward(self, state: Tensor, memory: Tensor) -> tuple[Tensor, Tensor]:
        memory = torch.tanh(self.elman_input(self.feed_forward(state)) + self.elman_memory(memory))
        output = nn.functional.relu6(self.output(torch.sigmoid(self.sigmoid(memory))))
        return output * self.orders / OUTPUT_CEILING, memory
