//! Bipartite matching by augmenting paths.

use crate::base::{Lists, Meter, Stopped};

/// Demands that have fewer slots among their `choices` than they number, unless each demand can
/// have a slot of its own. The choices are below `slots`.
pub fn find_crowd(
    choices: &Lists<u32>,
    slots: usize,
    meter: &mut Meter,
) -> Result<Option<Vec<usize>>, Stopped> {
    let mut holder: Vec<Option<usize>> = vec![None; slots];
    let mut held: Vec<Option<usize>> = vec![None; choices.len()];
    // For each slot, the last search that reached it and the demand that it came from.
    let mut reached = vec![(usize::MAX, 0); slots];
    let mut queue = Vec::new();
    for newcomer in 0..choices.len() {
        queue.clear();
        queue.push(newcomer);
        let mut head = 0;
        let mut vacant = None;
        while vacant.is_none() {
            let Some(&demand) = queue.get(head) else { return Ok(Some(queue)) };
            head += 1;
            meter.scan(choices[demand].len())?;
            for slot in choices[demand].iter().map(|&slot| slot as usize) {
                if reached[slot].0 != newcomer {
                    reached[slot] = (newcomer, demand);
                    match holder[slot] {
                        Some(other) => queue.push(other),
                        None => vacant = Some(slot),
                    }
                }
            }
        }
        while let Some(slot) = vacant {
            let demand = reached[slot].1;
            holder[slot] = Some(demand);
            vacant = held[demand].replace(slot);
        }
    }
    Ok(None)
}
