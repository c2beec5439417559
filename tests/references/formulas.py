"""Prints the published formulas, in their printed forms, at 50 digits. Needs mpmath. docs/papers.md#published-formulas gives the sources."""
from mpmath import mp, mpf, binomial, factorial, fprod, exp, nstr

mp.dps = 50
YEAR = 8760


def show(name, *figures):
    print(name + ":", ", ".join(nstr(figure, 15) for figure in figures))


print("# Chen, simplified Angus, Angus, Resch and Volvovski: MTTDL")
for n, m, mttf, mttr in [(20, 3, YEAR / mpf("0.00405"), 156), (256, 40, mpf(100_000), 24)]:
    k, ratio = n - m, mttf / mttr
    leading = mttf * ratio ** m / (k * binomial(n, k))
    show("%d+%d" % (k, m),
         mttf * ratio ** m * factorial(k - 1) / factorial(n),
         leading,
         leading * sum(binomial(n, i) / ratio ** i for i in range(m + 1)),
         mttf / n * sum(ratio ** i * sum(binomial(n, j) / binomial(n - 1, i + j) for j in range(m - i + 1)) for i in range(m + 1)))

print("# Malhotra and Trivedi: MTTDL")
n, failure, repair, coverage, prediction = 8, 1 / mpf(40_000), 1 / mpf(24), mpf("0.99"), mpf("0.3")
show("7+1", (repair + failure * (n * (1 + coverage * (1 - prediction)) - 1))
     / (n * failure * (repair * (1 - coverage) + (n - 1) * failure * (1 - prediction))))

print("# Disjoint windows: loss probability")
down = 1 - exp(-mpf("0.00405") * 156 / YEAR)
show("17+3", 1 - sum(binomial(20, i) * down ** i * (1 - down) ** (20 - i) for i in range(4)) ** (mpf(YEAR) / 156))

print("# Iliadis, for 12 TB drives rebuilt at 96 MB/s: MTTDL, EAFDL")
for k, m, afr, drives, spread in [(1, 2, "0.02", 48, None), (1, 2, "0.02", 48, 48), (1, 3, "0.02", 64, 64), (8, 3, "0.01", 120, 40)]:
    n, afr = k + m, mpf(afr)
    load = afr / YEAR * mpf(12e12) / 96e6 / 3600
    if spread is None:
        years = 1 / (drives * afr * load ** m * binomial(n - 1, k - 1))
        eafdl = afr * load ** m * binomial(n, k - 1)
    else:
        shared = {e: mpf(n - e) / (spread - e) for e in range(1, m + 1)}
        years = factorial(m) / (drives * afr * ((k + 1) * load) ** m * fprod(s ** (m - e) for e, s in shared.items()))
        eafdl = afr * ((k + 1) * load) ** m * n / factorial(m + 1) * fprod(s ** (m + 1 - e) for e, s in shared.items())
    show("%d+%d, spread %s" % (k, m, spread), years * YEAR, eafdl)

print("# Iliadis, RAID 5 with sector errors: chance that a rebuild meets one, MTTDL of one array and of 4,762")
failure, repair = 1 / mpf(500_000), 1 / mpf("17.8")
for bit_error_rate in ["0", "1e-14"]:
    unreadable = 1 - (1 - mpf(bit_error_rate)) ** (7 * 8 * 300 * 10 ** 9)
    mttdl = (15 * failure + repair) / (8 * failure * (7 * failure + repair * unreadable))
    show(bit_error_rate, unreadable, mttdl, mttdl / 4762)

print("# Chained recovery: the share of the sets of four drives in 12 by 12 that are rectangles")
show("11+1 over 11+1", binomial(12, 2) ** 2 / binomial(144, 4))
