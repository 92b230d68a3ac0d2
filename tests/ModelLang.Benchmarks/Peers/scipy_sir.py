"""Prints the trajectory of samples/dotnet/sir.model, as a modeller's script would."""
import sys

import numpy as np
from scipy.integrate import solve_ivp


def rates(_, y):
    infected, healed = 0.3 * y[0] * y[1] / sum(y), 0.1 * y[1]
    return [-infected, infected - healed, healed]


run = solve_ivp(rates, (0, 100), [990, 10, 0], t_eval=np.arange(101), rtol=1e-8, atol=1e-8)
np.savetxt(sys.stdout, np.column_stack([run.t, run.y.T]), delimiter=",")
