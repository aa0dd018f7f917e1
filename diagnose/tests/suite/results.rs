//! Gradescope's results.json.

use serde_json::Value;

#[derive(Debug)]
pub struct Results(pub Value);

impl Results {
    /// Also checks it against Gradescope's specification, and that the scores add up.
    #[track_caller]
    pub fn of(bytes: &[u8]) -> Self {
        let text = String::from_utf8_lossy(bytes);
        let results = Self(serde_json::from_slice(bytes).unwrap_or_else(|_| panic!("not JSON: {text}")));
        let known = ["score", "output", "output_format", "tests", "extra_data"];
        assert!(results.0.as_object().unwrap().keys().all(|key| known.contains(&key.as_str())), "{text}");
        // The default would show students' text as HTML.
        assert_eq!(results.0["output_format"], "text");
        for test in results.tests() {
            let has_all = test["score"] == test["max_score"];
            assert!(if test["status"] == "passed" { has_all } else { test["score"] == 0 }, "{test}");
        }
        assert_eq!(results.sum("score", ""), results.score(), "{text}");
        results
    }

    pub fn score(&self) -> f64 {
        self.0["score"].as_f64().unwrap()
    }

    pub fn output(&self) -> &str {
        self.0["output"].as_str().unwrap()
    }

    pub fn tests(&self) -> &[Value] {
        self.0["tests"].as_array().unwrap()
    }

    /// Adds up a field over the tests that have these words in their names.
    pub fn sum(&self, field: &str, words: &str) -> f64 {
        let tests = self.tests().iter().filter(|test| test["name"].as_str().unwrap().contains(words));
        (tests.map(|test| test[field].as_f64().unwrap()).sum::<f64>() * 1000.0).round() / 1000.0
    }

    #[track_caller]
    pub fn is(&self, score: f64, words: &str) -> &Self {
        assert!(
            self.score() == score && self.output().contains(words),
            "{}: {}",
            self.score(),
            self.output()
        );
        self
    }
}
