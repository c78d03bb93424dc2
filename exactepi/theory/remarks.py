"""The remarks of Karmakar et al. on the limiting law, written as a user would write them."""

from exactepi.theory.claims import Claim

_FIVE = "n = 5 and kappa = 0"

REMARKS = (
    Claim(
        "karmakar/remark-2",
        about="Theorems 5 and 6 at a = 0 are Theorems 1 and 2",
        when="a = 0 and tau >= 1/(n-1) and kappa = 0",
        claim="alpha_hat = alpha and beta_hat = beta and P(1) = 1 - (alpha_hat - 1)/n",
    ),
    *(
        Claim(
            f"karmakar/remark-3{part}", about="a higher a need not infect more", when=f"{_FIVE} and {when}", claim=says
        )
        for part, when, says in (
            ("a", "tau = 0.05 and a = 0.2", "P(5) = 1"),
            ("b", "tau = 0.05 and a = 0.35", "P(5) = 0.84"),
            ("c", "tau = 0.35 and a = 0", "P(3) + P(4) + P(5) = 0.2"),
            ("d", "tau = 0.35 and a = 0.8", "P(3) + P(4) + P(5) = 0"),
        )
    ),
)
