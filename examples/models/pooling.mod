// Two industries, from their Euler equations. Each sees its own demand and the other's price.
var theta k_a k_b next_a next_b p_a p_b;
varexo v e_a e_b;
parameters beta rho b sigma_v sigma_e;
beta = 0.9; rho = 0.8; b = 1.5; sigma_v = 0.5; sigma_e = 0.6;
agent first observes theta + e_a, p_b;
agent second observes theta + e_b, p_a;
model(linear);
  theta = rho*theta(-1) + v;
  // The capital in use today was chosen yesterday.
  k_a = next_a(-1);
  k_b = next_b(-1);
  p_a = theta + e_a - b*k_a;
  p_b = theta + e_b - b*k_b;
  next_a = k_a + beta*E[first](p_a(+1) + next_a(+1) - next_a);
  next_b = k_b + beta*E[second](p_b(+1) + next_b(+1) - next_b);
end;
shocks; var v; stderr sigma_v; var e_a; stderr sigma_e; var e_b; stderr sigma_e; end;
