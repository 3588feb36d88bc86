"""Confidence intervals. They need only `scipy.special`, which loads quickly."""

from __future__ import annotations

import math

from scipy.special import ndtri, stdtrit


def mean_interval(mean: float, std: float, count: int, alpha: float) -> tuple[float, float]:
    """Student's t interval."""
    half = float(stdtrit(count - 1, 1 - alpha / 2)) * std / math.sqrt(count)
    return mean - half, mean + half


def rate_interval(hits: int, count: int, alpha: float) -> tuple[float, float]:
    """Wilson's score interval."""
    square = float(ndtri(1 - alpha / 2)) ** 2
    middle = (hits + square / 2) / (count + square)
    half = math.sqrt(square * (hits * (count - hits) / count + square / 4)) / (count + square)
    return max(0.0, middle - half), min(1.0, middle + half)
