"""Spectra gathered from a run-up as it goes, without keeping the signals."""

import numpy as np

from multibody.checks import Floats

MOST_LINES = 2048


class Waterfall:
    """Amplitude spectra of Hann-windowed segments of `length` samples `step` apart, up to the frequency `top`."""

    def __init__(self, length: int, step: float, top: float) -> None:
        self._window = np.hanning(length) * 2 / np.hanning(length).sum()
        lines = np.fft.rfftfreq(length, step)
        self._count = int((lines <= top).sum())
        group = -(-self._count // MOST_LINES)
        self._starts = np.arange(0, self._count, group)
        self.frequencies = lines[self._starts] + (group - 1) / 2 * lines[1]
        self.rows: list[Floats] = []

    def add(self, signal: Floats) -> None:
        amplitudes = np.abs(np.fft.rfft(signal * self._window)[: self._count])
        self.rows.append(np.maximum.reduceat(amplitudes, self._starts))


class Welch:
    """Welch's H1 estimate of a frequency response, from half-overlapping Hann windows of `length` samples."""

    def __init__(self, length: int, step: float) -> None:
        self._window, self._frequencies = np.hanning(length), np.fft.rfftfreq(length, step)
        self._cross, self._power = np.zeros(len(self._frequencies), complex), np.zeros(len(self._frequencies))
        self._waiting = np.empty((2, 0))

    def add(self, cause: Floats, effect: Floats) -> None:
        length, self._waiting = len(self._window), np.hstack([self._waiting, [cause, effect]])
        while self._waiting.shape[1] >= length:
            segment, self._waiting = self._waiting[:, :length], self._waiting[:, length // 2 :]
            x, y = np.fft.rfft((segment - segment.mean(axis=1, keepdims=True)) * self._window)
            self._cross += x.conj() * y
            self._power += x.real**2 + x.imag**2

    def response(self, low: float, high: float) -> tuple[Floats, np.ndarray]:
        """The frequencies in this range that the cause has reached, and effect over cause at them."""
        known = (low <= self._frequencies) & (self._frequencies <= high) & (self._power > 1e-4 * self._power.max())
        return self._frequencies[known], self._cross[known] / self._power[known]
