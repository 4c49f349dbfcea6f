// Three equations for the output gap, inflation and the interest rate. An ordinary Dynare file.
var x pi i v;
varexo e;
parameters beta kappa phi rho;
beta = 0.98; kappa = 0.2; phi = 1.8; rho = 0.6;
model(linear);
  x = x(+1) - (i - pi(+1));
  pi = beta*pi(+1) + kappa*x;
  i = phi*pi + v;
  v = rho*v(-1) + e;
end;
shocks; var e; stderr 0.25; end;
stoch_simul(order=1, irf=20);
