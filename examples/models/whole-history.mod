// Townsend's industries with rental shocks, when firms use all that they have ever seen.
var theta k_a k_b p_a p_b;
varexo e_a e_b v w_a w_b;
parameters rho b d A f N var_w var_eps var_theta;
rho = 0.8; b = 1; d = 1; A = 1; f = 1; N = 1; var_w = 1; var_eps = 1; var_theta = 2;
agent first observes theta + e_a, p_b, w_a(-1);
agent second observes theta + e_b, p_a, w_b(-1);
model(linear);
  # middle = 1 + 1/b + N*A*f^2/d;
  # unstable = (middle + sqrt(middle^2 - 4/b))/2;
  # stable = 1/(b*unstable);
  # weight = N*f/d*rho/(unstable - rho);
  theta = rho*theta(-1) + v;
  // Each k is chosen today, and is in use tomorrow.
  p_a = theta + e_a - A*f*k_a(-1);
  p_b = theta + e_b - A*f*k_b(-1);
  k_a = stable*k_a(-1) + weight*E[first](theta) - N/d*w_a;
  k_b = stable*k_b(-1) + weight*E[second](theta) - N/d*w_b;
end;
shocks;
  var e_a = var_eps; var e_b = var_eps; var v = (1 - rho^2)*var_theta; var w_a = var_w; var w_b = var_w;
end;
