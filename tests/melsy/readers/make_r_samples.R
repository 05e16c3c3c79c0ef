# Writes the simulated files in r_samples/. None comes from a real assessment, or from the program
# whose layout it has. Run it from this folder, with Rscript; the tests do not need R.
setwd("r_samples")
set.seed(4)
rds <- function(x, name, ...) saveRDS(x, paste0("simulated_", name, ".rds"), ...)
csv <- function(x, name) write.csv(x, paste0("simulated_", name, ".csv"))

# The tests work these out again.
n <- 120
fmsy <- 0.2 * exp(0.4 * sin(1:n * 2.4))
k <- 200 / fmsy
stock <- 0.8 * exp(0.2 * cos(1:n * 1.7))
post <- data.frame(Fmsy = fmsy, K = k)

old <- list(
  pars_posterior = data.frame(K = k, r = 2 * fmsy, m = 2),
  pfunc = data.frame(SB_i = 1:50, Hmsy = 0.2, MSY = 100)
)
jabba <- old
save(jabba, file = "simulated_old_jabba.rdata")
paths <- function(year, run, by) {
  data.frame(year, run, iter = 1:n, stock = by * stock, B = by * stock * k / 2)
}
jabba <- c(old, list(
  refpts_posterior = data.frame(Fmsy = fmsy, Bmsy = k / 2, MSY = 100, BmsyK = 0.5),
  kobe = data.frame(yr = 2020L, stock = stock),
  flqs = data.frame(year = 2021, data = c(450, 0.9), qname = factor(c("biomass", "stock"))),
  kbtrj = rbind(paths(2022, "C1", 1.5), paths(2023, "C1", 1.6), paths(2023, "C2", 1.2))
))
rds(jabba, "jabba")

report <- function(..., fixed = c(logq = -1)) {
  rows <- rbind(...)
  structure(class = "sdreport", list(
    value = rows[, 1], sd = unname(rows[, 2]), par.fixed = fixed,
    cov.fixed = diag(0.04, length(fixed)), pdHess = TRUE, gradient.fixed = 1e-5
  ))
}
summary_of <- function(x) cbind(Estimate = x$value, `Std. Error` = x$sd)
spict <- report(
  logBmsy = c(log(1000), 0.3), logBp = c(log(800), 0.2), logBpBmsy = c(log(0.8), 0.25),
  Fmsy = c(0.3, 0.12), logFmsy = c(log(0.3), 0.4), logFmsyd = c(log(0.31), 0.4),
  MSY = c(300, 45), logMSY = c(log(300), 0.15), logEp = c(-Inf, NaN), p = c(1, 0),
  logBBmsy = c(0.1, 0.2), logBBmsy = c(0, 0.2),
  logBm = c(log(700), 0.2), logBmBmsy = c(log(0.7), 0.25)
)
spict$inp <- list(obsC = 1:30 + 0.5, timeC = 1991:2020, timepredc = 2021, timepredi = 2022)
rds(spict, "spict")
csv(summary_of(spict), "spict")
points <- log(c(Bmsys = 1000, Fmsys = 0.3, MSYs = 300))
half <- qnorm(0.975) * c(0.3, 0.4, 0.15)
csv(exp(cbind(estimate = points, cilow = points - half, ciupp = points + half)), "refpoints")

tmb <- report(
  Fmsy = c(0.3, 0.12), logFmsy = c(log(0.3), 0.4), B_Bmsy = c(1, 0.1), B_Bmsy = c(0.6, 0.1),
  logofl = c(log(500), 0.2)
)
rds(summary_of(tmb), "summary")
objective <- local({
  self <- environment()
  raw <- as.raw(1:5)
  delayedAssign("later", stop("a file must not run code"))
  base <- function() NULL
  environment(base) <- .BaseNamespaceEnv
  list(env = self, fn = compiler::cmpfun(function(x) if (x > 0) log(x) else -x), base = base)
})
rds(list(obj = objective[1:2], sdr = tmb), "tmb")
rds(list(obj = objective, sdr = tmb), "tmb_ascii", ascii = TRUE, compress = TRUE)
rep <- list(NAA = matrix(1:6, 2), log_FXSPR = log(fmsy[1:40]))
rds(rep, "wham_rep")
rds(list(rep = rep, sdrep = report(
  log_FMSY = c(-1, 0.3), log_FMSY = c(-1.1, 0.3), log_FMSY_static = c(log(0.3), 0.4),
  log_SSB_MSY = c(9, 0.2), log_FXSPR_static = c(-1, 0.01)
)), "wham")
rds(list(sdrep = report(logssb = c(9, 0.1), logfbar = c(-1, 0.1))), "sam")

rds(list(F_std_basis = "_abs_F;_with_F=Exploit(bio)", derived_quants = data.frame(
  Label = c("SSB_2025", "SSB_MSY", "annF_MSY", "ForeCatch_2025", "OFLCatch_2025"),
  Value = c(600, 800, 0.3, 280, 300), StdDev = c(60, 40, 0.12, 50, 60)
)), "r4ss")
rds(list(
  parms = list(Fmsy = 0.3, M.constant = 0.2, SSBend.SSBmsy = 0.6, endyr = 2020),
  t.series = data.frame(year = 1991:2020, F.Fmsy = 1.2)
), "bam")

chains <- array(c(fmsy, stock, stock), c(n / 2, 2, 3))
dimnames(chains) <- list(NULL, NULL, c("Fmsy", "BtoBmsy[1]", "BtoBmsy[2]"))
rds(list(
  model = list(ptr = function() NULL),
  BUGSoutput = list(sims.array = chains, sims.list = list(Fmsy = rev(fmsy)))
), "r2jags")
warm <- array(9, c(30 + n / 2, 2, 3), dimnames(chains))
warm[-(1:30), , ] <- chains
marks <- cbind(accept_stat__ = 0.9, divergent__ = rep(c(1, 0), c(31, n / 2 - 1)))
rds(list(samples = warm, warmup = 30, sampler_params = list(marks, marks)), "adnuts")
rds(list(`1` = as.list(post[1:60, ]), `2` = as.list(post[61:120, ])), "draws_list")
names(dimnames(chains)) <- c("iterations", "chains", "parameters")
dimnames(chains)[[2]] <- c("chain:1", "chain:2")
rds(chains, "array")

writeLines(
  c("# stan_version_major = 2", "# method = generate_quantities", "Fmsy,K", paste0(fmsy, ",", k)),
  "simulated_stan_generated.csv"
)

# One for each of rdata's faults.
rds(list(post = post, fn = function(x) x), "function")
inner <- compiler::cmpfun(function(y) sqrt(abs(y) + 1))
outer <- compiler::cmpfun(eval(bquote(function(x) .(inner)(x + 1) * 2)))
rds(list(fn = outer, post = post), "bytecode")

# S4 objects laid out as FLR's are, and one that extends a list.
setClass("FLQuant", contains = "array", representation(units = "character"))
setClass("FLStock", representation(name = "character", catch = "FLQuant"))
quant <- new("FLQuant", array(1:3, c(1, 3, 1), list(age = "all", year = 2001:2003, iter = 1)))
rds(new("FLStock", name = "simulated", catch = quant), "flstock")
setClass("Runs", contains = "list", representation(names = "character"))
rds(new("Runs", list(1, 2)), "s4_list")
rds(list(stock = quant, post = post), "s4_beside_draws")

setwd("../series_samples")
yearly <- data.frame(catch = 11:18, cpue = 8:1 / 4, row.names = 2001:2008)
rds(yearly, "row_names")
rds(as.matrix(yearly), "row_names_matrix")
rds(ts(yearly, start = 2001), "row_names_ts")
rds(list(catch = yearly["catch"], cpue = yearly["cpue"]), "row_names_list")
rds(yearly, "row_names_text", ascii = TRUE, compress = FALSE)
