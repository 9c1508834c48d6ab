export function sigmoid(logOdds: number): number {
  return 1 / (1 + Math.exp(-logOdds));
}

/** log(exp(a) + exp(b)), without overflow. */
export function logAdd(a: number, b: number): number {
  return Math.max(a, b) + Math.log1p(Math.exp(-Math.abs(a - b)));
}

/** log(1 + exp(score)), without overflow. */
export function softplus(score: number): number {
  return logAdd(score, 0);
}
