"""Teaches a network the mean of several: distil.py TASK STEPS RATE WORK_FOLDER TEACHER_FILE...

Networks that differ only by chance err on different songs, and their mean errs less than any of them. A page cannot
fetch them all, so one network learns to answer as their mean does. It starts as the first of them.
"""

import importlib
import sys
from pathlib import Path
from random import choice, random
from types import SimpleNamespace

import numpy as np
import torch

from features import RATE, planes
from model import read_weights
from render import SECONDS, log_power, narrow
from train import HALF, export, load, set_up, train
from vary import passage


def unlabelled_clips(labels):
    """Every recording that label.js has decoded, cut into clips. The teachers differ most on those in doubt."""
    length = SECONDS * RATE
    for path in sorted(labels.glob("*.pcm")):
        audio = narrow(np.fromfile(path, np.float32))
        for start in range(0, len(audio) - length, length):
            sound = audio[start : start + length]
            yield dict(log_power=log_power(sound / (sound.std() + 1e-9)), beats=[], downbeats=[], bars_known=False)


@torch.no_grad()
def step_back(student, start, share):
    """Moves the student's weights this share of the way back to where they started."""
    for weights, earlier in zip(student.parameters(), start.parameters()):
        weights.lerp_(earlier, share)


def main(name, steps, rate, work, *files):
    set_up(steps)
    task = importlib.import_module(f"tasks.{name}")
    student, teachers = read_weights(Path(files[0])), [read_weights(Path(file)) for file in files]
    unlabelled_share = getattr(task, "UNLABELLED_SHARE", 0)
    unlabelled = list(unlabelled_clips(Path(work) / "labels")) if unlabelled_share else []

    @torch.no_grad()
    def example(pools):
        heard = planes(passage(pools, choice(unlabelled))[0]) if random() < unlabelled_share else task.example(pools)[0]
        with torch.autocast("cpu", enabled=HALF):
            return heard, torch.cat([teacher(torch.from_numpy(heard).float()[None]) for teacher in teachers]).mean(0)

    lesson = SimpleNamespace(BATCH=task.BATCH, REUSE=getattr(task, "REUSE", 4), example=example, losses=task.imitation_losses)
    train(student, lesson, {pool: load(Path(work), pool) for pool in task.POOLS}, int(steps), float(rate))
    step_back(student, teachers[0], getattr(task, "KEPT_SHARE", 0))
    export(student, name, task)


if __name__ == "__main__":
    main(*sys.argv[1:])
