// Two consumers with one income. The first sees the news, and the second only the income.
var income c_news debt_news c_income debt_income;
varexo eps;
parameters beta sigma;
beta = 0.95; sigma = 1;
agent informed observes eps;
agent uninformed observes income;
model(linear);
  income = income(-1) + eps - eps(-1)/beta;
  // Each debt is chosen today, and is due tomorrow.
  c_news = E[informed](c_news(+1));
  beta*debt_news = E[informed](debt_news(-1) + c_news - income);
  c_income = E[uninformed](c_income(+1));
  beta*debt_income = E[uninformed](debt_income(-1) + c_income - income);
end;
shocks; var eps; stderr sigma; end;
