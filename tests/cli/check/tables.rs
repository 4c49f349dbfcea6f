//! Grids on either side, and how their cells are paired.

use super::{check_named, read};
use crate::{Folder, Ran};

const PAPER: &str = include_str!("../../../examples/paper/published/table2.tex");
const FRAME: &str = include_str!("../../../examples/paper/regenerated/table2.csv");

fn listed(claims: &str, name: &str, results: &str) -> Ran {
    check_named(("c.csv", format!("id,published\n{claims}")), (name, results), "json")
}

#[test]
fn an_id_is_the_labels_and_the_heading() {
    for (text, wanted) in [
        ("var,coef,N\nwage,.31,500\n_cons,1.2,500\n", "wage.coef=0.31 wage.N=500 _cons.coef=1.2 _cons.N=500"),
        (",model,term,b\n0,m1,wage,0.3\n1,m2,wage,0.2\n", "m1.wage=0.3 m2.wage=0.2"),
        ("term,b,model\nwage,0.3,m1\nwage,0.2,m2\n", "wage.m1=0.3 wage.m2=0.2"),
        ("year,gdp,inf\n2002,1.5,0.3\n2001,1.6,0.4\n", "2002.gdp=1.5 2002.inf=0.3 2001.gdp=1.6 2001.inf=0.4"),
        ("country,2000,2001\nus,1.5,2.5\n", "us.2000=1.5 us.2001=2.5"),
        ("shock,h,irf\nr,0,0.5\nr,1,0.2\n", "r.0=0.5 r.1=0.2"),
        (
            ",Men,,Women,\n,mean,sd,mean,sd\nage,40.1,9.2,39.5,8.8\n",
            "age.Men.mean=40.1 age.Men.sd=9.2 age.Women.mean=39.5 age.Women.sd=8.8",
        ),
        (",OLS,FE\n,b/se,b/se\nx,2.8,25.4***\n,6.6,.\n", "x.OLS=2.8 x.OLS.se=6.6 x.FE=25.4***"),
        (",(1),,(2),\nx,0.5,(2.1),0.6,(.)\nt statistics in parentheses\n", "x.(1)=0.5 x.(1).t=2.1 x.(2)=0.6"),
        (",(1)\nPanel A\nx,0.5\n\nPanel B\nx,0.6\n", "Panel A.x=0.5 Panel B.x=0.6"),
        (
            "\t(1)\t(2)\nx\t-4,910\t0.25\n\t(4,458)\t(0.06)\n",
            "x.(1)=-4910 x.(1).se=4458 x.(2)=0.25 x.(2).se=0.06",
        ),
        ("Name;a;b\nx;0,25;\"[1,5; 2,5]\"\nQuelle: eigene, 2020\n", "x.a=0.25 x.b.low=1.5 x.b.high=2.5"),
        ("|   | a | b |\n|---|---|---|\n| x | 1.5 | 2.5 |\n", "x.a=1.5 x.b=2.5"),
        ("\"a\" \"b\"\n\"x y\" 1.5 2.5\n", "x y.a=1.5 x y.b=2.5"),
        (
            "          Mean  Std. Dev.\nAge 25    1.50       0.25\nLog wage             0.50\n",
            "Age 25.Mean=1.50 Age 25.Std. Dev.=0.25 Log wage.Std. Dev.=0.50",
        ),
        (
            "Table 2\n     Estimate Std. Error t value\nwage  0.30871    0.04120   7.493\n",
            "wage.Estimate=0.30871 wage.Std. Error=0.04120 wage.t value=7.493",
        ),
        (
            "  y | Coef.  Std. err.  [95% interval]\n----+-----\n  x |  1.50       0.25   1.00     2.00\n",
            "x.Coef.=1.50 x.Std. err.=0.25 x.low=1.00 x.high=2.00",
        ),
        ("discount factor = 0.33\nrisk aversion   = 2.0\n", "discount factor=0.33 risk aversion=2.0"),
        ("y,x,term\n1.5,0.25,a\n2.5,0.75,b\n", "a.y=1.5 a.x=0.25 b.y=2.5 b.x=0.75"),
        (
            "=\"\",=\"(1)\"\n=\"x\",=\"1.5**\"\n=\"\",=\"[0.4,3.0]\"\n=\"N\",=\"1,074\"\n=\"* p<0.05, ** p<0.01\"\n",
            "x=1.5** x.low=0.4 x.high=3.0 N=1074",
        ),
        ("v,a,b\nx,0.5,0.6\n* p<0.10, ** p<0.05, *** p<0.01\n", "x.a=0.5 x.b=0.6"),
        (
            "Table 2, 1990, all firms\nv,a,b\nx,0.5,0.6\nOur own sums, from the census, 2019\n",
            "x.a=0.5 x.b=0.6",
        ),
        (",a\n,b/t\nx,0.5\n,2.1\n", "x=0.5 x.t=2.1"),
        ("v,Mean (SD)\nx,0.5 (2.1)\n", "x=0.5 x.sd=2.1"),
        ("v,a\nx,0.5\ns.e.,0.1\ny,0.6\ns.e.,0.2\n", "x=0.5 x.se=0.1 y=0.6 y.se=0.2"),
        ("v,coef,se,sig\nx,0.5,0.1,**\n", "x.coef=0.5** x.se=0.1"),
        ("A\nv,a,b\nx,0.5,0.6\nB\nv,c,d\nx,0.7,0.8\n", "A.x.a=0.5 A.x.b=0.6 B.x.c=0.7 B.x.d=0.8"),
        ("+---+-----+\n|   | a   |\n+===+=====+\n| x | 1.5 |\n+---+-----+\n|   |(0.2)|\n", "x=1.5 x.se=0.2"),
        (",h,y\n0,4,0.75\n1,1,0.55\n", "4=0.75 1=0.55"),
        ("variable,0.25,0.75\nx,1.5,2.5\n", "x.0.25=1.5 x.0.75=2.5"),
        (r#"[["term", "b"], ["x", 0.5]]"#, "x=0.5"),
        ("1.5,2.5\n0.5,3.5\n", "1.1=1.5 1.2=2.5 2.1=0.5 2.2=3.5"),
        (
            "plan,a,b\nReal, indexed,0.5,0.6\nNominal,0.7,0.8\n",
            "Real, indexed.a=0.5 Real, indexed.b=0.6 Nominal.a=0.7 Nominal.b=0.8",
        ),
        (
            "[{\"term\": \"x\", \"a\": 0.250, \"b\": null}, {\"term\": \"y\", \"b\": 1e-3}]",
            "x.a=0.250 y.b=0.001",
        ),
    ] {
        assert_eq!(read("t", text), wanted, "{text}");
    }
}

#[test]
fn a_listed_claim_finds_its_cell_in_any_data_frame() {
    for (name, text) in [
        ("r.csv", "term,estimate,std.error\nage,1,2\nwage,0.3087,0.0412\n"),
        ("r.csv", "model,term,estimate,std.error\nm1,age,1,2\nm1,wage,0.3087,0.0412\n"),
        ("r.txt", "term estimate std.error\nage 1 2\nwage 3.087D-01 0.0412\n"),
        ("r", "[\n{\"term\": \"wage\", \"estimate\": 0.3087, \"std.error\": 0.0412}]"),
        (
            "r.json",
            "{\"term\":\"age\",\"estimate\":1}\n{\"term\":\"wage\",\"estimate\":0.3087,\"std.error\":0.0412}\n",
        ),
        ("r.json", r#"{"fit": [{"term": "wage", "estimate": 0.3087, "std.error": 0.0412}]}"#),
        ("r.json", r#"{"term": "wage", "estimate": 0.3087, "std.error": 0.0412}"#),
        ("r.json", r#"{"term": ["age", "wage"], "estimate": [1, 0.3087], "std.error": [2, 0.0412]}"#),
        ("r.json", r#"{"estimate": {"age": 1, "wage": 0.3087}, "std.error": {"age": 2, "wage": 0.0412}}"#),
        (
            "r.json",
            r#"{"columns": ["estimate", "std.error"], "index": ["wage"], "data": [[0.3087, 0.0412]]}"#,
        ),
    ] {
        listed("wage,0.309\nwage.estimate,0.31\nwage.std.error,0.041\n", name, text).holds(3);
    }
    assert_eq!(
        listed("wage,0.3\n", "r.csv", "term,estimate,se\nwage,0.3,0.1\n").holds(1).json()["unused"][0],
        "wage.se"
    );
    assert_eq!(listed("a,1\n", "r.json", r#"{"nest": {"a": 1}}"#).failed_of(1), ["a"]);
    listed("m1.wage.estimate,0.3\n", "r.json", r#"[{"model": "m1", "term": "wage", "estimate": 0.3}]"#)
        .holds(1);
    assert_eq!(listed("x[0],1\nx,1\n", "r.json", r#"{"x": [1]}"#).failed_of(2), ["x"]);
    listed("gdp,1.52\ninf,0.31\n", "r.csv", "variable,coef\ngdp,1.5213\ninf,0.3087\n").holds(2);
    listed("beta,0.52\n", "r.csv", "model,sample,beta,se\nols,full,0.5213,0.11\n").holds(1);
    let ran = listed("schooling,0.074\nOLS.Schooling,0.074\n", "r.csv", FRAME);
    assert!(ran.failed_of(2).len() == 2 && ran.out.contains("fit 2 results"), "{ran:?}");
}

#[test]
fn cells_are_paired_by_their_labels_and_never_by_what_is_left_over() {
    let against = |frame: &str| check_named(("p.tex", PAPER), ("r.csv", frame), "json");
    against(FRAME).holds(10);
    assert_eq!(against(&FRAME.replace("0.049233", "0.0512")).failed_of(10), ["Schooling.(2).IV.se"]);
    assert_eq!(against(&FRAME.replace("experience", "tenure")).failed_of(10).len(), 4);
    assert_eq!(against(&FRAME.replace("IV,", "GMM,")).failed_of(10).len(), 5);
    assert_eq!(against(&FRAME.replace(",estimate,", ",other,")).failed_of(10).len(), 4);

    let panels = "x,a,b\nPanel A\nwage,0.5,0.6\nPanel B\nwage,0.5,0.6\n";
    assert_eq!(
        check_named(("p.csv", panels), ("r.csv", "x,a,b\nwage,0.5,0.6\n"), "json").failed_of(4).len(),
        4
    );
    check_named(
        ("p.csv", "from,A,B\nA,0.1,0.9\nB,0.2,0.8\n"),
        ("r.csv", "from,b,a\nb,0.8,0.2\na,0.9,0.1\n"),
        "json",
    )
    .holds(4);
    check_named(
        ("p.csv", "term,mean,sd\nx,0.5,0.6\n"),
        ("r.json", r#"{"all": {"X": {"Mean": 0.5, "std.dev": 0.6}}}"#),
        "json",
    )
    .holds(2);
}

#[test]
fn labels_may_be_spelt_as_each_program_spells_them() {
    for (paper, results, count) in [
        (",(1),(2)\nx,0.5,0.6\n", ",est2,est1\nx,0.6,0.5\n", 2),
        (",(1),(2)\nx,0.5,0.6\n", "var,coef,N,model\nx,0.6,80,2\nx,0.5,90,1\n", 2),
        ("v,a\nPanel A: Men\nx,0.5\nPanel B: Women\nx,0.6\n", "sex,v,a\nwomen,x,0.6\nmen,x,0.5\n", 2),
        ("v,Coef.,95% CI\nx,0.5,\"[0.1, 0.9]\"\n", "term,estimate,conf.low,conf.high\nx,0.5,0.1,0.9\n", 3),
        ("v,N,Median\nx,50,0.6\n", ",x\ncount,50\nmean,0.7\n50%,0.6\n", 2),
        ("v,Value,Estimate\nx,0.5,0.6\n", "name,estimate,value\nx,0.6,0.5\n", 2),
        ("v,a\nx × y,0.5\nz,0.6\n", "v,a\nx $\\times$ y,0.5\nz (in logs),0.6\n", 2),
    ] {
        check_named(("p.csv", paper), ("r.csv", results), "json").holds(count);
        let changed = check_named(
            ("p.csv", paper),
            ("r.csv", results.replace("0.5", "0.4").replace("50\n", "40\n")),
            "json",
        );
        assert_eq!(changed.failed_of(count).len(), 1, "{paper}");
    }
    listed("2001,1.5\n2002,1.7\n", "r.csv", "2001,2002\n1.52,1.68\n").holds(2);
    let ran = listed(
        "us.2001.gdp,1.5\nus.2002.gdp,1.5\n",
        "r.csv",
        "country,year,gdp\nus,2001,1.52\nfr,2002,1.52\n",
    );
    assert_eq!(ran.failed_of(2), ["us.2002.gdp"]);
}

#[test]
fn bounds_and_stars_are_claims() {
    let claims = "a,<0.001\nb,<0.001\nc,< .05\nd,≥10\ne,<0.01\nf,<0.001\n";
    let ran = listed(claims, "r.csv", "id,value\na,2e-7\nb,0.001\nc,0.031\nd,10\ne,<2e-16\nf,<0.01\n");
    assert_eq!(ran.failed_of(6), ["b", "f"]);

    let ran = listed("a,0.2***\nb,0.2**\nc,0.2*\n", "r.csv", "id,value\na,0.2*\nb,0.2**\nc,0.2\n");
    assert_eq!(ran.failed_of(3), ["a"]);
    let against = |edited: String| check_named(("p.tex", PAPER), ("r.tex", edited), "json").failed_of(10);
    assert_eq!(against(PAPER.replace("0.132\\sym{**}", "0.132")), ["Schooling.(2).IV"]);
    assert_eq!(against(PAPER.replace("0.008", "0.008+")), ["Experience.(2).IV"]);
}

#[test]
fn what_passes_too_easily_gets_a_warning() {
    listed("p,0\n", "r.csv", "id,value\np,0.43\n").holds(1).warns("trailing zeros");
    listed("a,0.412\nb,1\n", "r.csv", "id,value\na,0.412\nb,1.4\n").holds(2).warns("`b` is written `1`");
    listed("rho,0.90\n", "r.csv", "name,value,estimate\nrho,0.9,0.84\n")
        .holds(1)
        .warns("both `value` and `estimate`");
    listed("rho,0.90\n", "r.json", r#"[{"name": "rho", "value": 0.9, "estimate": 0.84}]"#)
        .holds(1)
        .warns("both `value` and `estimate`");
    listed("b.x,0.5\n", "r.csv", ",x,y\na,0.1,1.5\nb,(0.5),2.5\n")
        .holds(1)
        .warns("if its brackets mean a minus");
    listed("a,0.5\n", "r.csv", "id,value,unit\na,0.5,kg\n").holds(1).warns("`unit` holds no numbers");
    for (column, words) in [("relative_tolerance", "write 0.05"), ("tolerance", "the other sign")] {
        let claims = format!("id,published,{column},reason\nb,0.30,5,noise\n");
        check_named(("c.csv", claims), ("r.csv", "b,-0.9\n"), "json").holds(1).warns(words);
    }
    assert_eq!(listed("p,0\nn,4\n", "r.csv", "id,value\np,0\nn,4.2\n").holds(2).err, "");
}

#[test]
fn the_rest_of_a_file_settles_thousands() {
    listed("b,0.335\nn,\"4,218\"\n", "r.csv", "b,0.3348\nn,4218\n").holds(2);
    listed("b,0.335\nn,4218\n", "r.json", r#"{"b": "0.3348", "n": "4,218"}"#).holds(2);
    let claims = "[[claim]]\nid = 'x'\npublished = ['0.335', '4,218', '<0.001', '$-$0.5']\n";
    check_named(("c.toml", claims), ("r.json", r#"{"x": [0.3348, 4218, 0.0002, -0.5]}"#), "json").holds(4);
    listed("n,\"4,218\"\n", "r.csv", "n,4218\n").refuses(2, "if it is thousands, leave the comma out");
}

#[test]
fn a_map_renames_scales_and_leaves_out() {
    let folder = Folder::new()
        .with("p.csv", "Country,Share (%),Effect\nUnited States,25.0,0.5\n,,(0.1)\nFrance,12.5,0.7\n,,(0.2)\nTotal,37.5,\n")
        .with("r.csv", "iso,s,b,b_se\nfr,0.125,0.7,0.2\nus,0.25,0.5,0.1\n");
    assert_eq!(folder.run("check p.csv r.csv --format json").failed_of(7).len(), 7);
    let map = "published,results\nunited states,us\nFrance,fr\nShare (%),s,100\nEffect,b\nEffect.se,b_se\nTotal,\nSpain,es\n";
    let folder = folder
        .with("m.csv", map)
        .with("swapped.csv", map.replace(",us", ",fr"))
        .with("bad.csv", "a,b\na,c\n");
    folder
        .run("check p.csv r.csv --map m.csv --format json")
        .holds(6)
        .warns("leaves 1 of")
        .warns("line 8: nothing published is called `Spain`");
    assert_eq!(folder.run("check p.csv r.csv --map swapped.csv --format json").failed_of(6).len(), 3);
    folder.run("check p.csv r.csv --map bad.csv").refuses(2, "line 2: `a` is paired twice");

    let folder = Folder::new()
        .with("p.csv", ",x,y\na,1.5,2.5\n")
        .with("r.csv", "i,j,mean,max\na,x,1.5,9\na,y,2.5,9\n")
        .with("m", "* = mean\n");
    folder.run("check p.csv r.csv --map m --format json").holds(2);
}

#[test]
fn folders_are_paired_by_the_names_of_their_files() {
    let folder = Folder::new()
        .with("paper/main.tex", "\\begin{document}\\input{tables/t2}\n\\begin{table}\\label{tab:fit}\\begin{tabular}{lc}R2 & 0.25\\end{tabular}\\end{table}\\end{document}")
        .with("paper/tables/t2.tex", PAPER)
        .with("paper/figure.png", [0x89, 0])
        .with("paper/.DS_Store", [0])
        .with("out/t2.csv", FRAME)
        .with("out/deep/fit.json", "{\"r2\": 0.2504}")
        .with("out/spare.csv", "a,1\n");
    folder.run("check paper out --format json").holds(11).warns("`figure.png`").warns("`spare.csv`");
    folder.run("check paper/main.tex out --format json").holds(11);

    let folder = folder
        .with("paper/t3.csv", "x,0.5\n")
        .with("paper/t4.csv", "x,0.5\n")
        .with("out/t4.dta", "<stata_dta>")
        .with("paper/t5.xlsx", "PK\x03\x04");
    let ran = folder.run("check paper out --format json");
    assert!(ran.failed_of(14) == ["t3.x", "t4.x", "t5"] && ran.out.contains("export delimited"), "{ran:?}");
    let folder = folder.with("m.csv", "t3,other\nt4,\nt5,\n").with("out/other.txt", "x 0.5\n");
    folder.run("check paper out --map m.csv --format json").holds(12);
}

#[test]
fn saved_claims_are_checked_as_their_table_is() {
    let folder = Folder::new()
        .with("p.tex", PAPER.replace("Experience", "=Experience"))
        .with("r.csv", FRAME.replace("0.074009", "0.076"));
    let saved = folder.run("claims p.tex").exits(0).out;
    assert!(saved.contains("\n'=Experience.(1).OLS,0.041***,\"p.tex, line 8\""), "{saved}");
    let folder = folder.with("saved.csv", &saved);
    let direct = folder.run("check p.tex r.csv --format json");
    assert_eq!(direct.failed_of(10), ["Schooling.(1).OLS"]);
    assert_eq!(folder.run("check saved.csv r.csv --format json").failed_of(10), direct.failed_of(10));
    assert_eq!(folder.run("claims saved.csv").out, saved);
}

#[test]
fn refusals_name_their_limit_or_the_way_to_export() {
    let titled = |rows: usize| format!("{}id,published,where\na,1.5,p. 3\n", "A title\n".repeat(rows));
    check_named(("c.csv", titled(99)), ("r.csv", "a,1.5\n"), "json").holds(1);
    check_named(("c.csv", titled(100)), ("r.csv", "a,1.5\n"), "json").refuses(2, "limit of 99 title rows");
    for (name, bytes, words) in [
        ("r.dta", &b"\x72\x02\x01\0"[..], "export delimited"),
        ("r.npz", b"PK\x03\x04", "numpy.savetxt"),
        ("r.xlsx", b"PK\x03\x04", "save it as CSV"),
        ("r.mat", b"MATLAB 5.0 MAT-file", "writetable"),
        ("r.rds", b"\x1f\x8b\x08", "write.csv"),
    ] {
        check_named(("c.csv", "id,published\na,1\n"), (name, bytes), "text").refuses(2, words);
    }
    check_named(("c.csv", "id,published\na,1.5\n"), ("outreg.xls", "a\t1.5\n"), "json").holds(1);
    let ran = listed("a,x\nb,1\nc,12%\n", "r.csv", "a,1\n");
    assert!(ran.err.contains("line 2: claim `a`") && ran.err.contains("line 4: claim `c`"), "{ran:?}");
}

#[test]
fn any_number_of_bare_numbers_may_stand_in_toml() {
    let claims: String = (0..1500)
        .map(|i| {
            format!(
                "[[claim]] # .5 \"\nid = 'x{i}'\nabout = \"a = .5\"\npublished = [\n.250, {{ b = −1.5** }}]\n"
            )
        })
        .collect();
    let results: String = (0..1500).map(|i| format!("x{i} = [.25, {{ b = -1.5 }}]\n")).collect();
    let ran = check_named(("c.toml", claims), ("r.toml", results), "json").holds(3000);
    assert_eq!(ran.json()["claims"][2998]["about"], "a = .5");
}
