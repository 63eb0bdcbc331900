//! Groups the pairs of sites by the union of their two sites' pools.

use std::{collections::HashMap, ops::Range};

use super::SitePairs;
use crate::{
    Result,
    error::require,
    memory,
    null::SitePools,
    pool::{Communities, Species},
};

/// Different pairs of pools may have the same union. They are compared only if all their unions
/// together have at most about this many species. Otherwise they stay apart, which costs only time.
const MOST_COMPARED_SPECIES: usize = 20_000_000;

/// The memory for one pair while the pairs are being grouped, in doubles.
const DOUBLES_PER_PAIR: usize = 6;

/// The numbers of two pools, the lower first.
type TwoPools = [u32; 2];

pub struct PoolUnions<'a> {
    sites: &'a Communities,
    pools: &'a Communities,
    /// The pairs, one group after another.
    members: Vec<Member>,
    groups: Vec<Range<usize>>,
}

#[derive(Clone, Copy)]
struct Member {
    /// Two pools whose union is that of the pair.
    pools: TwoPools,
    /// The position of the pair among all pairs.
    position: u32,
    sites: [u32; 2],
}

/// The pairs of one union, as a table of their own.
pub struct PairGroup {
    /// The species of the union, in ascending order.
    pub species: Vec<Species>,
    /// The sites of the pairs. Their species are numbered by their positions in `species`.
    pub sites: Communities,
    pub pairs: SitePairs,
    /// The position of each of the `pairs` among all pairs.
    pub positions: Vec<u32>,
}

impl<'a> PoolUnions<'a> {
    pub fn new(sites: &'a Communities, pairs: &SitePairs, pools: &'a SitePools) -> Result<Self> {
        pools.require_for(sites.site_count())?;
        memory::require_room(DOUBLES_PER_PAIR * pairs.count())?;
        let member = |(pair, position): ([usize; 2], u32)| {
            let [first, second] = pair.map(|site| pools.of_site[site] as u32);
            Member {
                pools: [first.min(second), first.max(second)],
                position,
                sites: pair.map(|site| site as u32),
            }
        };
        let members = pairs.iter().zip(0..).map(member).collect();
        let mut unions = Self { sites, pools: &pools.sets, members, groups: Vec::new() };
        unions.sort_into_groups();
        let largest = pools.sets.iter().map(|pool| pool.species.len()).max().unwrap_or(0);
        if 2 * largest * unions.count() <= MOST_COMPARED_SPECIES {
            memory::require_room((largest + DOUBLES_PER_PAIR) * unions.count())?;
            unions.merge_equal_unions();
        }
        Ok(unions)
    }

    pub fn count(&self) -> usize {
        self.groups.len()
    }

    pub fn pair_count(&self, group: usize) -> usize {
        self.groups[group].len()
    }

    /// Fails if a site has a species that the union lacks.
    pub fn group(&self, group: usize) -> Result<PairGroup> {
        let members = &self.members[self.groups[group].clone()];
        let species = self.union_of(members[0].pools);
        let mut used: Vec<u32> = members.iter().flat_map(|member| member.sites).collect();
        used.sort_unstable();
        used.dedup();
        let rows = || used.iter().map(|&site| self.sites.site(site as usize));
        let renumbered: Option<Vec<Species>> = rows()
            .flat_map(|row| row.species)
            .map(|i| Some(species.binary_search(i).ok()? as Species))
            .collect();
        require(renumbered.is_some(), "a site's pool must hold its species")?;
        let sites = Communities::new(
            rows().map(|row| row.species.len()),
            renumbered.unwrap_or_default(),
            rows().flat_map(|row| row.abundances).copied().collect(),
        )?;
        let renumber = |site: u32| used.partition_point(|&other| other < site) as u32;
        let pairs = members.iter().map(|member| member.sites.map(renumber)).collect();
        let positions = members.iter().map(|member| member.position).collect();
        Ok(PairGroup { species, sites, pairs: SitePairs::Listed(pairs), positions })
    }

    fn sort_into_groups(&mut self) {
        self.members.sort_unstable_by_key(|member| (member.pools, member.position));
        let groups = self
            .members
            .chunk_by(|a, b| a.pools == b.pools)
            .scan(0, |start, group| Some(std::mem::replace(start, *start + group.len())..*start));
        self.groups = groups.collect();
    }

    fn merge_equal_unions(&mut self) {
        let mut first_with = HashMap::new();
        for group in self.groups.clone() {
            let own = self.members[group.start].pools;
            let pools = *first_with.entry(self.union_of(own)).or_insert(own);
            self.members[group].iter_mut().for_each(|member| member.pools = pools);
        }
        self.sort_into_groups();
    }

    fn union_of(&self, pools: TwoPools) -> Vec<Species> {
        let mut union = pools.map(|pool| self.pools.site(pool as usize).species).concat();
        // A stable sort merges two ascending runs in linear time.
        union.sort();
        union.dedup();
        union
    }
}
