\\ Iwasawa's series for omega^k at an odd prime p, modulo (p, x)^count.
\\ At the n that are k modulo p - 1, its value at (1 + p)^(1 - n) - 1 is -(1 - p^(n - 1)) B_n/n.
kubota(p, k, count) =
{
  my(one = 1 + O(p^(4 * count)), nodes = vector(count), values = vector(count));
  for(j = 1, count,
    my(n = k + (j - 1) * (p - 1));
    nodes[j] = ((1 + p) * one)^(1 - n) - 1;
    values[j] = one * (p^(n - 1) - 1) * bernfrac(n) / n);
  liftall(polinterpolate(nodes, values)) * Mod(1, p^count);
}
