"""Claims that a researcher might write, each with its hypotheses. They were written before the judge was tuned."""

HIGH = "tau >= 1/(n-1)"
LOW = "n >= 3 and tau < 1/(n-1)"
GAP = "n >= 3 and a > 0 and a/(n-1) < tau < 1/(n-1)"
TWO_WAVES = "1/(n-1) <= tau < a < 1"

TRUE = (
    (None, "P(0) = 0"),
    (None, "1 <= mean <= n"),
    (None, "0 <= variance <= (n-1)^2/4"),
    (None, "P(1..n) = 1"),
    (None, "mean >= 2 - P(1)"),
    (None, "mean <= n - (n-1)*P(1)"),
    (None, "m = 0 or P(m..n) <= mean/m"),
    ("n >= 3", "P(n-1) <= 1/2"),
    ("tau = 1", "P(1) = 1"),
    ("tau >= 1/2", "mean <= 2"),
    (HIGH, "P(1) >= 2/n"),
    (HIGH, "P(1) >= 1 - 1/(n*tau)"),
    (HIGH, "m <= 1 or m >= n - 1 or P(m) <= 1/n"),
    (HIGH, "P(2..n) <= 1/(n*tau)"),
    (HIGH, "variance <= n/tau"),
    (f"n >= 3 and a <= tau and {HIGH}", "P(n) = 0"),
    (f"0 < a < 1 and a <= tau and {HIGH}", "alpha_hat <= alpha"),
    (TWO_WAVES, "alpha_bar >= 2"),
    (TWO_WAVES, "P(n-1) <= 1/(2*n)"),
    ("n >= 3 and tau < a/(n-1)", "variance = (n-1)*(n^2 - n + 1)/n^4"),
    ("a = 0", "m = 0 or P(m+1) <= P(m)"),
    ("a = 0", "variance <= (n^2 - 1)/12"),
    ("a = 0", "mean <= 1 + 1/(n*tau^2)"),
    ("a = 0 and tau <= 1/n", "mean >= log(n)"),
    ("a = 0 and a1 = 1", "P(1) = 1"),
    (f"a = 1 and {LOW}", "P(n) >= 3/4"),
    (LOW, "P(1) <= 1/n"),
    (LOW, "mean >= n/2"),
    (GAP, "P(1) = 0 or P(1) = 1/n"),
    (GAP, "P(n) > 0"),
    (f"{GAP} and a >= 1/2 and n >= 5", "P(n) >= 1 - 2/n"),
    (f"{GAP} and a >= 2/(n-1)", "P(2..n-2) = 0"),
    (f"{GAP} and a >= 2/(n-1)", "P(n-1) <= 1/(2*n)"),
)

FALSE = (
    (None, "P(1) >= 1/n"),
    (None, "P(1) + P(n) >= 1/2"),
    (None, "variance <= mean"),
    (HIGH, "mean <= n/2"),
    (HIGH, "mean <= 1/tau"),
    (HIGH, "P(n) <= 1/2"),
    (f"{HIGH} and n >= 100", "P(n) = 0"),
    (TWO_WAVES, "P(n) >= P(n-1) and P(n) > 0"),
    ("tau <= a/(n-1)", "P(n-1..n) = 1"),
    ("n >= 3 and tau <= a/(n-1)", "mean >= n - 1/n"),
    ("a = 0", "variance <= n"),
    ("a = 0", "mean <= 20"),
    ("a = 0", "P(1) >= 1/sqrt(n)"),
    (GAP, "P(1) = 1/n"),
    (f"{GAP} and n >= 10", "P(n-1) = 0"),
    (f"{GAP} and n >= 6", "P(1) + P(n-1) + P(n) = 1"),
    (f"{GAP} and n >= 50", "P(n) >= 0.999"),
)
