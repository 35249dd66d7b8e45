//! A set of users with constant-time insertion, removal and random choice.

const ABSENT: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub(crate) struct SparseSet {
    members: Vec<u32>,
    places: Vec<u32>,
}

impl SparseSet {
    pub fn new(users: usize) -> Self {
        Self { members: Vec::new(), places: vec![ABSENT; users] }
    }

    #[inline(always)]
    pub fn members(&self) -> &[u32] {
        &self.members
    }

    #[inline(always)]
    pub fn set(&mut self, user: usize, present: bool) {
        let place = self.places[user];
        if present && place == ABSENT {
            self.places[user] = self.members.len() as u32;
            self.members.push(user as u32);
        } else if !present && place != ABSENT {
            self.members.swap_remove(place as usize);
            if let Some(&moved) = self.members.get(place as usize) {
                self.places[moved as usize] = place;
            }
            self.places[user] = ABSENT;
        }
    }

    pub fn clear(&mut self) {
        self.members.drain(..).for_each(|user| self.places[user as usize] = ABSENT);
    }
}
