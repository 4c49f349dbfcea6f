use nalgebra::dmatrix;
use proptest::prelude::*;

use super::*;

fn typed(text: &str) -> Result<Option<Held>, String> {
    from_node(&Node { line: None, value: Value::Text(text.into()) })
}

fn square() -> Result<Option<Held>, String> {
    Ok(Some(Held { matrix: dmatrix![1.0, -0.5; 0.25, 200.0], is_flat: false }))
}

#[test]
fn reads_what_programs_print_and_people_type() {
    for text in [
        "[[1, -0.5], [0.25, 200]]",
        "[[1, \"-0,5\"], [.25, 2e2],]",
        "[1 -0.5; 0.25 200]",
        "[1, −.5; .25, 200;];",
        "A = [ 1 -0.5  % first row\n 0.25 200 ]",
        "[1 0.25; -0.5 200]'",
        "[[  1.    -0.5 ]\n [  0.25 200.  ]]",
        "[[ 1.0e+00\n  -5.0e-01] [ 2.5e-01  2.0e+02]]",
        "array([[  1.  ,  -0.5 ],\n       [  0.25, 200.  ]], dtype=float32)",
        "np.array([[1, 0.25], [-0.5, 200]]).T",
        "matrix([[np.float64(1.0), -0.5], [0.25, np.int64(200)]])",
    ] {
        assert_eq!(typed(text), square(), "{text}");
        assert_eq!(from_file(&format!("# saved\n{text}\n")), square(), "{text}");
    }
    assert_eq!(typed("1 -0.5; 0.25 200"), square());
}

#[test]
fn reads_what_programs_save() {
    for text in [
        "1,-0.5\n0.25,200\n",
        "# made by savetxt\n1.000e+00 -5.000e-01\n2.500e-01 2.000e+02",
        "   1.0000   -0.5000\n\n   0.2500  200.0000\n",
        "```csv\n1,-0.5\n0.25,200\n```",
        "1;-0,5\n0,25;200",
        "1\t-0,5\t\n0,25\t200\t\n",
        "\"1\",\"-0,5\"\n\"0,25\",\"200\"",
        "Table 1,,\n,,\nk,z,\n1,-0.5,\n0.25,200,\n,,\n",
        ",,\n,1,-0.5\n,0.25,200",
        ",0,1\n0,1,-0.5\n1,0.25,200",
        "\"\",\"V1\",\"V2\"\n\"1\",1,-0.5\n\"2\",0.25,200",
        "state,k,z\nk,1,-0.5\nz,0.25,200",
        "2×2 Matrix{Float64}:\n 1.0   -0.5\n 0.25  200.0",
        "A =\n\n 1 -0.5\n 0.25 200",
    ] {
        assert_eq!(from_file(text), square(), "{text}");
    }
}

#[test]
fn only_a_flat_list_may_be_turned() {
    let flat = Ok(Some(Held { matrix: dmatrix![1.0; 100.0], is_flat: true }));
    for text in ["[1 100]", "[1, 100]", "[1,\n100]", "[  1. 100.]", "array([1, 100])", "c(1, 100)"] {
        assert_eq!(typed(text), flat, "{text}");
    }
    for text in ["1 100", "1,100", "1\n100"] {
        assert_eq!(from_file(text), flat, "{text}");
    }
    for text in ["[1; 100]", "[[1, 100]]"] {
        assert!(!typed(text).unwrap().unwrap().is_flat, "{text}");
    }
    let wrapped = typed(&format!("[{}\n 0.12345678]", "0.12345678 ".repeat(6))).unwrap().unwrap();
    assert_eq!(wrapped.matrix.shape(), (7, 1));
    assert_eq!(typed("[]"), Ok(None));
}

#[test]
fn nothing_doubtful_is_guessed() {
    for (text, cause) in [
        ("1 100", "several numbers"),
        ("1\u{a0}100.5", "several numbers"),
        ("[1,5 2,5]", "ambiguous"),
        ("[1,000, 2]", "ambiguous"),
        ("[1 - 2]", "not a number"),
        ("[1, , 2]", "empty"),
        ("[1 2; 3]", "ragged"),
        ("[[1. 0. ... 0. 0.]]", "left entries out"),
        ("[[[1]]]", "list of rows"),
        ("[[1, 2] 3]", "list of rows"),
        ("[1 2", "must end"),
        ("[1 2] * 3", "must end"),
        ("np.diag([1, 2])", "not evaluated"),
        ("eye(2)", "not evaluated"),
        ("matrix(0, 2, 2)", "not evaluated"),
        ("[1 50%]", "percentage"),
    ] {
        assert!(typed(text).is_err_and(|error| error.contains(cause)), "{text}: {:?}", typed(text));
    }
    for (text, cause) in [
        ("1,\n3,4", "ragged"),
        (",2\n3,4", "row 1, column 1"),
        ("x,2\n3,4", "row 1, column 1"),
        ("NaN,NaN\n3,4", "row 1, column 1"),
        ("#DIV/0!,2\n3,4", "row 1, column 1"),
        ("1,2\n3,4\nTotal,6", "row 3, column 1"),
        ("1 100,2\n3,4", "several numbers"),
        ("1.0e+03 *\n1 2\n3 4", "common factor"),
    ] {
        assert!(from_file(text).is_err_and(|error| error.contains(cause)), "{text}: {:?}", from_file(text));
    }
    for (text, value) in
        [("1\u{202f}100", 1100.0), ("1 234,5", 1234.5), ("- 5", -5.0), ("1.2 × 10^3", 1200.0)]
    {
        assert_eq!(one_number(text), Ok(value), "{text}");
    }
}

proptest! {
    #![proptest_config(crate::input::seeded())]

    #[test]
    fn any_text_gives_a_finite_matrix_or_an_error(text in r#"(\[|\]|,|;| |\n|\t|"|0|1|\.5|-|é|a|=|array\(|\)|#){0,14}"#) {
        for held in [typed(&text), from_file(&text)].into_iter().flatten().flatten() {
            prop_assert!(!held.matrix.is_empty() && held.matrix.iter().all(|x| x.is_finite()));
        }
    }
}
