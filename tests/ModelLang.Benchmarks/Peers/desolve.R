# The arguments are the compiled model's library, and then those of odeint.cpp.
library(deSolve)
args <- commandArgs(trailingOnly = TRUE)
library_name <- dyn.load(args[1])[["name"]]
numbers <- as.numeric(args[4:9])
for (beta in seq(numbers[1], numbers[2], length.out = numbers[3])) {
  run <- dede(c(x = 0.5), c(0, numbers[4]), "rates", parms = NULL, method = args[3], dllname = library_name,
              initfunc = NULL, rpar = beta, rtol = numbers[5], atol = numbers[6], maxsteps = 1e6)
  cat(sprintf("%.17g,%.17g\n", beta, run[2, 2]))
}
