// Singleton's traders learn about the supply of an asset from a private signal and from its price.
var theta p forecast;
varexo u eps;
idiosyncratic nu;
parameters beta rho sigma_u sigma_eps sigma_nu;
beta = 0.9; rho = 0.85; sigma_u = 0.2; sigma_eps = 1; sigma_nu = 0.5;
agent trader observes theta + nu, p;
model(linear);
  theta = rho*theta(-1) + u;
  forecast = E[trader](p(+1));
  p = beta*mean(forecast) - theta - eps;
end;
shocks; var u; stderr sigma_u; var eps; stderr sigma_eps; var nu; stderr sigma_nu; end;
