//! The number of functional entities: classes of species that have the same traits.
//!
//! The value is the number of such classes with at least one member in the community (Mouillot and
//! others 2014, Proceedings of the National Academy of Sciences 111, 13757-13762).
//!
//! The classes are found once for the pool, after which scoring s members takes O(s) time. The
//! exact moments at all sizes up to S take O(nS) for n species; see `docs/additive.md`.

use super::{Definition, Dimension, Facts, Measure};
use crate::{
    Result,
    community::Scorer,
    control::Control,
    geometry::tolerance::FLAT,
    moments::{
        Attribution, Contribution, ExactWork, Moments,
        additive::{self, ScoreMoments, SpeciesGroup},
        contributions::branches::{Branches, NODE_WORK},
    },
    null::Null,
    pool::{Pool, Species, Subpool, twins},
};

/// The work of looking up and marking one member's entity.
const MEMBER_WORK: f64 = 4.0;

pub const ENTITIES: Definition = Definition {
    facts: Facts {
        dimension: Dimension::Ratio,
        weighted: false,
        has_shapley_values: true,
        nearest: true,
        sweeps_pool: true,
        ..Facts::new("entities", "number of functional entities")
    },
    prepare: |pool, control| Ok(Box::new(Entities::new(pool, control)?)),
};

struct Entities {
    /// The number of the entity to which each species belongs.
    of_species: Vec<usize>,
    /// The number of entities in the pool.
    count: usize,
}

impl Entities {
    fn new(pool: &dyn Pool, control: &Control) -> Result<Self> {
        // Other packages' ordinations leave identical species a rounding error apart.
        let groups = twins(pool, FLAT * pool.diameter_bound(), control)?;
        let mut of_species = vec![0; pool.size()];
        for (entity, group) in groups.iter().enumerate() {
            group.iter().for_each(|&species| of_species[species] = entity);
        }
        Ok(Self { of_species, count: groups.len() })
    }

    /// The moments of the number of entities for each number of species up to `largest`, drawn
    /// from `among` with these `odds`.
    fn join_all_entities(
        &self,
        among: Subpool,
        odds: &[f64],
        largest: usize,
        control: &Control,
    ) -> Result<SpeciesGroup> {
        let mut species: Vec<_> = among.rows().map(|row| self.of_species[row]).zip(odds).collect();
        species.sort_by_key(|&(entity, _)| entity);
        let mut all = SpeciesGroup::default();
        for same_entity in species.chunk_by(|a, b| a.0 == b.0) {
            let mut entity = SpeciesGroup::default();
            for &(_, &odds) in same_entity {
                entity = entity.join(&SpeciesGroup::of_species(odds, 0.0), largest, control)?;
            }
            entity.add_branch(1.0);
            all = all.join(&entity, largest, control)?;
        }
        Ok(all)
    }
}

impl Measure for Entities {
    fn scorer<'a>(&'a self, _: &'a Control) -> Box<dyn Scorer + 'a> {
        Box::new(SeenEntities {
            of_species: &self.of_species,
            is_seen: vec![false; self.count],
            seen: Vec::new(),
        })
    }

    fn score_work(&self, size: usize) -> f64 {
        MEMBER_WORK * size as f64
    }

    fn contribution_work(&self, among: Subpool, _: Attribution) -> Option<f64> {
        Some(NODE_WORK * (self.count + among.pool.size()) as f64)
    }

    fn contributions(
        &self,
        among: Subpool,
        attribution: Attribution,
        _: &Control,
    ) -> Result<Vec<Contribution>> {
        // The root is followed by a node for each entity, and then by a tip for each species.
        let first_tip = 1 + self.count;
        let entity_of_tip: Vec<usize> = among.rows().map(|row| 1 + self.of_species[row]).collect();
        let node_count = first_tip + entity_of_tip.len();
        let branches = Branches {
            node_count,
            parent: |node: usize| node.checked_sub(first_tip).map_or(0, |tip| entity_of_tip[tip]),
            length: |node| f64::from(node < first_tip),
        };
        branches.contributions(&Vec::from_iter(first_tip..node_count), attribution)
    }

    fn exact_work(&self, among: Subpool, null: &Null) -> ExactWork {
        additive::work(among.pool.size(), null)
    }

    /// The count is the branch length on a tree with a branch of length 1 above each entity.
    fn exact(&self, among: Subpool, null: &Null, control: &Control) -> Result<Vec<Moments>> {
        let join_all =
            |odds: &[f64], largest| self.join_all_entities(among, odds, largest, control);
        let of_case = |totals: ScoreMoments, _: &_| (totals.mean, totals.variance);
        additive::exact((among.pool.size(), 1, self.count as f64), null, join_all, of_case, control)
    }
}

/// The scorer, which marks the entities that have a member.
struct SeenEntities<'a> {
    of_species: &'a [usize],
    is_seen: Vec<bool>,
    /// The marked entities, listed so that clearing them need not visit all the others.
    seen: Vec<usize>,
}

impl Scorer for SeenEntities<'_> {
    fn clear(&mut self) {
        self.seen.drain(..).for_each(|entity| self.is_seen[entity] = false);
    }

    fn add(&mut self, species: &[Species]) {
        for entity in species.iter().map(|&i| self.of_species[i as usize]) {
            if !std::mem::replace(&mut self.is_seen[entity], true) {
                self.seen.push(entity);
            }
        }
    }

    fn value(&mut self) -> Result<Option<f64>> {
        Ok(Some(self.seen.len() as f64))
    }
}
