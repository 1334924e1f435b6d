//! Building each item on its own, or taking it over from the previous build.

use indexmap::IndexMap;

use super::{BuiltCurve, Context, FileStamp, Inputs, LazyObstacles, Progress, Revision, order};
use crate::formats::drawing::Units;
use crate::geometry::{Flight, Region};
use crate::limits::MAX_SCENE_SEGMENTS;
use crate::scene::description::{CurveItem, ItemKind, Items, RegionItem};
use crate::scene::source::Source;
use crate::scene::text::locate::Locator;
use crate::scene::{Diagnostic, Scene, Severity};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct BuildOptions {
    /// The greatest distance of a mesh from its surface.
    pub tolerance: Option<f64>,
    /// That in which drawings are read, if they state their size.
    pub units: Units,
}

/// The outcome of building one item.
#[derive(Clone, Debug)]
pub(crate) struct Entry<T> {
    /// After an error, which is then among `diagnostics`, it is absent or the last good one.
    pub(super) built: Option<T>,
    pub(super) revision: Revision,
    diagnostics: Vec<Diagnostic>,
    inputs: Inputs,
}

/// The outcomes for one kind of item, by name.
#[derive(Clone, Debug)]
pub(crate) struct Entries<T>(pub(super) IndexMap<String, Entry<T>>);

impl<T> Default for Entries<T> {
    fn default() -> Self {
        Self(IndexMap::new())
    }
}

impl<T> Entries<T> {
    pub(crate) fn get(&self, name: &str) -> Option<&T> {
        self.0.get(name)?.built.as_ref()
    }

    /// The items that could be built.
    pub(crate) fn built(&self) -> impl Iterator<Item = (&str, &T)> {
        self.0.iter().filter_map(|(name, entry)| Some((name.as_str(), entry.built.as_ref()?)))
    }

    fn diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        self.0.values().flat_map(|entry| &entry.diagnostics)
    }

    fn files(&self) -> impl Iterator<Item = &FileStamp> {
        self.0.values().flat_map(|entry| &entry.inputs.files)
    }
}

/// How one kind of item is built, and where a scene keeps it.
pub(crate) trait Item: PartialEq + Sized {
    const KIND: ItemKind;
    type Built: Clone;

    fn described(source: &Source) -> &Items<Self>;
    fn entries(scene: &Scene) -> &Entries<Self::Built>;
    fn build(&self, context: &mut Context) -> Result<Self::Built, Diagnostic>;
}

impl Scene {
    /// Builds every item that can be built, and reports the others as errors in the diagnostics.
    pub(crate) fn build(source: Source, options: BuildOptions, previous: Option<&Self>) -> Self {
        Self::build_watched(source, options, previous, &Progress::default())
    }

    pub(crate) fn build_watched(
        source: Source,
        options: BuildOptions,
        previous: Option<&Self>,
        progress: &Progress,
    ) -> Self {
        let previous = previous.filter(|previous| {
            previous.options == options
                && previous.source.folder == source.folder
                && previous.source.description.up == source.description.up
        });
        let mut scene = Self {
            source,
            options,
            curves: Entries::default(),
            regions: Entries::default(),
            surfaces: Entries::default(),
            cameras: Entries::default(),
            backdrop: Vec::new(),
            obstacles: LazyObstacles::default(),
            diagnostics: Vec::new(),
        };
        scene.backdrop = scene.backdrop_entries(previous);
        scene.obstacles = scene.obstacles_shared_with(previous);

        let description = scene.source.description.clone();
        progress.expect(scene.items().count());
        let order = order::by_depth(ItemKind::Curve, &description.curves, CurveItem::made_from);
        let segments = |built: &BuiltCurve| built.curve.segments().len();
        scene.build_in_order::<CurveItem>(order, |scene| &mut scene.curves, segments, previous, progress);
        let order = order::by_depth(ItemKind::Region, &description.regions, RegionItem::made_from);
        let segments = Region::segment_count;
        scene.build_in_order::<RegionItem>(order, |scene| &mut scene.regions, segments, previous, progress);
        scene.surfaces = scene.surface_entries(previous, progress);
        scene.cameras = scene.camera_entries(previous, progress);
        scene.source.last_read.forget();

        let of_items = scene
            .curves
            .diagnostics()
            .chain(scene.regions.diagnostics())
            .chain(scene.surfaces.diagnostics())
            .chain(scene.cameras.diagnostics());
        let of_backdrop = scene.backdrop.iter().flat_map(|entry| &entry.diagnostics);
        let placed = scene.place(of_items.chain(of_backdrop).cloned());
        scene.diagnostics = scene.source.diagnostics.iter().cloned().chain(placed).collect();
        scene
    }

    /// Builds items that may be made from each other, until together they have too many segments.
    fn build_in_order<I: Item>(
        &mut self,
        order: Vec<(&str, Result<usize, Diagnostic>)>,
        entries: fn(&mut Self) -> &mut Entries<I::Built>,
        segments_of: fn(&I::Built) -> usize,
        previous: Option<&Self>,
        progress: &Progress,
    ) {
        let (source, mut segments) = (self.source.clone(), 0);
        let items = I::described(&source);
        for (name, depth) in order {
            let entry = match depth {
                Ok(_) if segments > MAX_SCENE_SEGMENTS => Entry::past_limit(I::KIND, name),
                Ok(_) => self.entry(name, &items[name], previous, progress),
                Err(error) => Entry::failed(error.about(I::KIND.named(name))),
            };
            segments += entry.built.as_ref().map_or(0, segments_of);
            entries(self).0.insert(name.to_owned(), entry);
        }
        entries(self).0.sort_by_cached_key(|name, _| items.get_index_of(name));
    }

    /// Gives messages about this scene's items their file and their place in its text.
    pub(crate) fn place(&self, diagnostics: impl IntoIterator<Item = Diagnostic>) -> Vec<Diagnostic> {
        /// Finding a place takes a pass over the text. Later messages still name their item.
        const MOST_PLACED: usize = 100;
        let locator = self.source.text.as_deref().map(Locator::new);
        let place = |(index, diagnostic): (usize, Diagnostic)| match &locator {
            Some(locator) if index < MOST_PLACED => locator.place(diagnostic),
            _ => diagnostic,
        };
        diagnostics
            .into_iter()
            .map(|diagnostic| diagnostic.in_file(&self.source.name))
            .enumerate()
            .map(place)
            .collect()
    }

    /// The other files that the scene was built from, as they were then.
    pub(crate) fn files(&self) -> impl Iterator<Item = &FileStamp> {
        self.curves
            .files()
            .chain(self.regions.files())
            .chain(self.backdrop.iter().flat_map(|entry| &entry.inputs.files))
    }

    /// Each camera lays frames along its whole path, even one that it shares.
    fn camera_entries(&self, previous: Option<&Self>, progress: &Progress) -> Entries<Flight> {
        let (mut entries, mut segments) = (Entries::default(), 0);
        for (name, item) in self.source.description.cameras.iter() {
            let entry = if segments > MAX_SCENE_SEGMENTS {
                Entry::past_limit(ItemKind::Camera, name)
            } else {
                self.entry(name, item, previous, progress)
            };
            segments += self.curve(&item.path).map_or(0, |path| path.segments().len());
            entries.0.insert(name.clone(), entry);
        }
        entries
    }

    pub(super) fn entry<I: Item>(
        &self,
        name: &str,
        item: &I,
        previous: Option<&Self>,
        progress: &Progress,
    ) -> Entry<I::Built> {
        if !progress.begin(I::KIND.named(name)) {
            return Entry::failed(Diagnostic::error("the build was cancelled"));
        }
        let unchanged = previous
            .filter(|previous| I::described(&previous.source).get(name) == Some(item))
            .and_then(|previous| I::entries(previous).0.get(name))
            .filter(|entry| entry.is_current(self));
        if let Some(entry) = unchanged {
            return entry.clone();
        }
        let build = |context: &mut Context| {
            context.earlier = previous.and_then(|previous| previous.curve(name)).cloned();
            item.build(context)
        };
        Entry::of(self, build, |said| said.about(I::KIND.named(name)))
    }
}

impl<T> Entry<T> {
    /// Builds one thing. `attribute` says which, in each of its messages.
    pub(super) fn of(
        scene: &Scene,
        build: impl FnOnce(&mut Context) -> Result<T, Diagnostic>,
        attribute: impl Fn(Diagnostic) -> Diagnostic,
    ) -> Self {
        let mut context = Context::new(scene);
        let outcome = build(&mut context);
        let (inputs, mut diagnostics) = context.finish();
        let built = outcome.map_err(|error| diagnostics.push(error)).ok();
        Self {
            built,
            revision: Revision::fresh(),
            diagnostics: diagnostics.into_iter().map(attribute).collect(),
            inputs,
        }
    }

    pub(super) fn is_current(&self, scene: &Scene) -> bool {
        self.diagnostics.iter().all(|said| said.severity() < Severity::Error)
            && self.inputs.are_current(scene)
    }

    fn past_limit(kind: ItemKind, name: &str) -> Self {
        let message = format!(
            "the {} before it have more than the limit of {MAX_SCENE_SEGMENTS} segments in all; split the scene",
            kind.section()
        );
        Self::failed(Diagnostic::error(message).about(kind.named(name)))
    }

    pub(super) fn failed(error: Diagnostic) -> Self {
        Self { built: None, revision: Revision::fresh(), diagnostics: vec![error], inputs: Inputs::default() }
    }
}
