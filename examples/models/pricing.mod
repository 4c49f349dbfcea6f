// Woodford's firms set prices from private signals of nominal spending.
var spending price level output;
varexo u;
idiosyncratic v;
parameters xi sigma_u sigma_v;
xi = 0.2; sigma_u = 1; sigma_v = 3;
agent firm observes spending + v;
model(linear);
  spending = spending(-1) + u;
  price = E[firm](level + xi*output);
  level = mean(price);
  output = spending - level;
end;
shocks; var u; stderr sigma_u; var v; stderr sigma_v; end;
