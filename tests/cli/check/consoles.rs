//! What programs print to a console: several tables in one file, with named values around them.

use super::read;

#[test]
fn each_table_keeps_its_own_headings() {
    let r = "Call:
lm(formula = y ~ x, data = d)

Residuals:
   Min     Max
-3.941   5.854

Coefficients:
  Estimate Std. Error Pr(>|t|)
x   -3.877      0.632 1.12e-16 ***
---
Signif. codes:  0 '***' 0.001 '**' 0.01

Multiple R-squared:  0.82,\tAdjusted R-squared:  0.81
";
    let stata = "  Source |     SS     df      Number of obs =    74
---------+--------------      F(2, 71)      =  14.7
   Model |   18.5      2      R-squared     =  0.29
---------+--------------------------------------------
       y | Coefficient  Std. err.  [95% conf. interval]
---------+--------------------------------------------
       x |       -49.5       86.1    -221.3      122.2
";
    let dynare = "STEADY STATE:\n\ny \t\t 1.08\nc \t\t 0.80\n
MOMENTS
VARIABLE      MEAN  VARIANCE
y             1.08     0.008
c             0.80     0.002
";
    let stargazer = "                          (1)             (2)
---------------------------------------------------
x                       -5.3***         -3.8***
Residual Std. Error 3.04 (df = 30)  2.59 (df = 29)
";
    for (text, wanted) in [
        (
            r,
            "Residuals.Min=-3.941 Residuals.Max=5.854 Coefficients.x.Estimate=-3.877 Coefficients.x.Std. Error=0.632 \
            Coefficients.x.Pr(>|t|)=1.12e-16*** Multiple R-squared=0.82 Adjusted R-squared=0.81",
        ),
        (
            stata,
            "table1.Model.SS=18.5 table1.Model.df=2 table2.x.Coefficient=-49.5 table2.x.Std. err.=86.1 \
            table2.x.low=-221.3 table2.x.high=122.2 Number of obs=74 F(2, 71)=14.7 R-squared=0.29",
        ),
        (
            dynare,
            "table1.y=1.08 table1.c=0.80 MOMENTS.y.MEAN=1.08 MOMENTS.y.VARIANCE=0.008 MOMENTS.c.MEAN=0.80 \
            MOMENTS.c.VARIANCE=0.002",
        ),
        (
            stargazer,
            "x.(1)=-5.3*** x.(2)=-3.8*** Residual Std. Error.(1)=3.04 Residual Std. Error.(1).df=30 \
            Residual Std. Error.(2)=2.59 Residual Std. Error.(2).df=29",
        ),
        ("[1] 0.25 0.75\n", "1=0.25 2=0.75"),
        ("lm(formula = y ~ x)\n\n     a     b\nx  1.5   2.5\n", "x.a=1.5 x.b=2.5"),
        ("beta = 0.99\n\n     a     b\nx  1.5   2.5\n", "x.a=1.5 x.b=2.5 beta=0.99"),
        ("tiny  0.1250-102\n", "tiny=1.250e-103"),
        (
            "     [,1] [,2]\n[1,] 0.25 0.75\n[2,] 1.25 1.75\n",
            "[1,].[1]=0.25 [1,].[2]=0.75 [2,].[1]=1.25 [2,].[2]=1.75",
        ),
    ] {
        assert_eq!(read("log.txt", text), wanted, "{text}");
    }
}
