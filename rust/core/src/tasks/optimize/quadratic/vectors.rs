//! The semidefinite relaxation of a form, in which each variable is a vector of length 1, and truth
//! is the first axis (Goemans and Williamson).
//!
//! The vectors are turned one at a time, as in the mixing method of Wang, Chang and Kolter. That only
//! proposes a dual solution. A Cholesky factorisation, with a margin for its rounding, proves it.

use super::form::Form;
use crate::base::Lists;

const RANK: usize = 8;
/// Turning a vector past its best place converges sooner.
const MOMENTUM: f32 = 0.6;

pub type Vector = [f32; RANK];

fn dot(a: &Vector, b: &Vector) -> f32 {
    let halves: [f32; 4] = std::array::from_fn(|i| a[i] * b[i] + a[i + 4] * b[i + 4]);
    (halves[0] + halves[2]) + (halves[1] + halves[3])
}

fn normalized(vector: Vector) -> Option<Vector> {
    let factor = dot(&vector, &vector).sqrt().recip();
    factor.is_normal().then(|| vector.map(|entry| entry * factor))
}

pub fn random_vector(rng: &mut fastrand::Rng) -> Vector {
    normalized(std::array::from_fn(|_| rng.f32() - 0.499)).expect("it is not 0")
}

/// What is left of a form once some variables have their signs.
#[derive(Default)]
pub struct Vectors {
    /// The variable of the form for each of its own.
    pub free: Vec<usize>,
    pub vectors: Vec<Vector>,
    constant: f64,
    linear: Vec<f64>,
    products: Lists<(f32, u32)>,
    /// Each vector's product with its gradient.
    pub tensions: Vec<f64>,
    places: Vec<u32>,
    matrix: Vec<f64>,
    pub ticks: u64,
}

impl Vectors {
    /// A sign of 0 leaves its variable free.
    pub fn load(&mut self, form: &Form, signs: &[f64], vectors: &[Vector]) {
        self.free.clear();
        self.free.extend((0..signs.len()).filter(|&var| signs[var] == 0.0));
        self.places.resize(signs.len(), 0);
        (0..).zip(&self.free).for_each(|(place, &var)| self.places[var] = place);
        (self.constant, self.products) = (form.constant, Lists::default());
        self.vectors.clear();
        self.linear.clear();
        for (var, row) in form.products.iter().enumerate() {
            let pull: f64 = row.iter().map(|&(weight, other)| weight * signs[other as usize]).sum();
            self.constant += signs[var] * (form.linear[var] + pull / 2.0);
            if signs[var] == 0.0 {
                let open = row.iter().filter(|product| signs[product.1 as usize] == 0.0);
                self.products.push(open.map(|x| (x.0 as f32, self.places[x.1 as usize])));
                self.linear.push(form.linear[var] + pull);
                self.vectors.push(vectors[var]);
            }
            self.ticks += 1 + row.len() as u64 / 2;
        }
    }

    /// Whether negating all free variables changes nothing.
    pub fn is_symmetric(&self) -> bool {
        self.linear.iter().all(|&weight| weight == 0.0)
    }

    #[inline]
    fn gradient(&self, place: usize) -> Vector {
        let mut sum = [0.0; RANK];
        for &(weight, other) in &self.products[place] {
            let vector = &self.vectors[other as usize];
            sum.iter_mut().zip(vector).for_each(|(sum, entry)| *sum += weight * entry);
        }
        sum[0] += self.linear[place] as f32;
        sum
    }

    /// Turns each vector once, and returns by how much that has lowered the value.
    pub fn sweep(&mut self) -> f64 {
        self.ticks += (self.products.items().len() + 12 * self.free.len()) as u64 / 6;
        let mut gain = 0.0;
        for place in 0..self.free.len() {
            let (gradient, old) = (self.gradient(place), self.vectors[place]);
            let past =
                |best: Vector| std::array::from_fn(|i| -best[i] - MOMENTUM * (best[i] + old[i]));
            let new = normalized(gradient).map(past).and_then(normalized).unwrap_or(old);
            gain += dot(&gradient, &old) - dot(&gradient, &new);
            self.vectors[place] = new;
        }
        gain.into()
    }

    /// That of the vectors, which is at least the relaxation's optimum. It also sets the tensions.
    pub fn value(&mut self) -> f64 {
        self.ticks += (self.products.items().len() + 6 * self.free.len()) as u64 / 6;
        let mut tensions = std::mem::take(&mut self.tensions);
        tensions.clear();
        tensions.extend(
            (0..self.free.len()).map(|x| f64::from(dot(&self.gradient(x), &self.vectors[x]))),
        );
        // The last one is that of truth.
        tensions
            .push(self.linear.iter().zip(&self.vectors).map(|(x, v)| x * f64::from(v[0])).sum());
        self.tensions = tensions;
        self.constant + self.tensions.iter().sum::<f64>() / 2.0
    }

    /// After [`value`](Self::value), tries to show that no signs give `bound` or less.
    ///
    /// For any `y`, twice the form is `2 constant + Σy + xᵀ(W - diag y)x`. So it is enough that the
    /// last matrix is positive definite where the rest is twice the bound.
    pub fn proves(&mut self, form: &Form, bound: f64) -> bool {
        let (size, last) = (self.tensions.len(), self.free.len());
        let total = self.tensions.iter().map(|tension| tension.abs()).sum::<f64>()
            + self.constant.abs()
            + bound.abs();
        let room = 2.0 * (self.constant - bound) + self.tensions.iter().sum::<f64>();
        let shift = room / size as f64 - 8.0 * f64::EPSILON * size as f64 * total;
        self.matrix.clear();
        self.matrix.resize(size * size, 0.0);
        self.ticks += (size * size) as u64 / 16;
        for row in 0..size {
            let (done, own) = self.matrix.split_at_mut(row * size);
            if row == last {
                own[..last].copy_from_slice(&self.linear);
            } else {
                for &(weight, other) in &form.products[self.free[row]] {
                    let place = self.places[other as usize] as usize;
                    if self.free.get(place) == Some(&(other as usize)) {
                        own[place] = weight;
                    }
                }
            }
            for (column, earlier) in done.chunks_exact(size).enumerate() {
                own[column] =
                    (own[column] - inner(&own[..column], &earlier[..column])) / earlier[column];
            }
            self.ticks += (row * (row + 40)) as u64 / 50;
            let square = shift - self.tensions[row] - inner(&own[..row], &own[..row]);
            if square <= 0.0 || square.is_nan() {
                return false;
            }
            own[row] = square.sqrt();
        }
        true
    }
}

/// In four sums, which can run side by side.
#[inline]
fn inner(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest), mut sums) = (a.as_chunks::<4>(), b.as_chunks::<4>(), [0.0; 4]);
    for (a, b) in a.iter().zip(b) {
        (0..4).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    a_rest.iter().zip(b_rest).fold(sums.iter().sum(), |sum, (a, b)| sum + a * b)
}
