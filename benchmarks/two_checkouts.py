"""Compare the search's speed in two checkouts: `python benchmarks/two_checkouts.py OLD NEW INSTANCE...`.

They take turns at short runs, so that a noisy machine slows both alike.
"""

import os
import statistics
import subprocess
import sys

ROUNDS, ITERATIONS = 8, 200_000
RUNNER = f"""
import sys, time, sbrp
instance = sbrp.read_instance(sys.argv[1])
sbrp.solve(instance, iterations=1, workers=1)
for seed in sys.stdin:
    began = time.process_time()
    plan = sbrp.solve(instance, iterations={ITERATIONS}, workers=1, seed=int(seed))
    print(time.process_time() - began, plan.cost, flush=True)
"""


def compare(checkouts: list[str], instance: str) -> str:
    command = [sys.executable, "-c", RUNNER, os.path.abspath(instance)]
    runners = [
        subprocess.Popen(command, cwd=folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        for folder in checkouts
    ]
    speeds, same = [], 0
    for seed in range(ROUNDS):
        results = []
        for runner in runners:
            print(seed, file=runner.stdin, flush=True)
            results.append(runner.stdout.readline().split())
        speeds.append(float(results[0][0]) / float(results[1][0]))
        same += results[0][1] == results[1][1]
    for runner in runners:
        runner.communicate()
    return f"{instance}: {statistics.median(speeds):.1%} of the old speed; {same} of {ROUNDS} costs the same"


if __name__ == "__main__":
    for name in sys.argv[3:]:
        print(compare(sys.argv[1:3], name), flush=True)
