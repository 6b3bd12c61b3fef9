"""`dedendum sweep` on two cores beside one, and its memory over many points: python benchmarks/design_sweep.py"""

from timing import dedendum, run


def sweep(points, workers, *settings):
    shifts = f"pair.pinion.shift={{start=-0.2, stop=0.4, points={points}}}"  # so that each point is meshed anew
    return dedendum(
        "sweep", "harrow-pair", "--no-report", f"--vary={shifts}", f"--workers={workers}", *settings, repeats=1
    )


if __name__ == "__main__":
    one, two = sweep(60, 1), sweep(60, 2)
    print(f"60 points: {one} on one core, {two} on two: {one.seconds / two.seconds:.2f} times faster")
    few, many = (sweep(points, 2, "--set=contact.positions=2") for points in (100, 1000))
    print(f"100 points: {few}; 1,000 points: {many}: {many.megabytes / few.megabytes:.2f} times the memory")
    print(f"relief-design: {run('relief-design', repeats=1)}")
