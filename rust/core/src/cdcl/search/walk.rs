use crate::Control;
use crate::cdcl::engine::Engine;
impl Engine {
    pub(super) fn walk(&mut self, _control: &mut Control) {
        self.rephasing.walks += 1;
        self.rephasing.search_ticks_at_walk = self.search_ticks();
    }
}
