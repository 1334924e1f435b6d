//! The properties that hide, place or paint an element, from its attributes, its `style` and style sheets.

use roxmltree::{Document, Node};
use simplecss::{AttributeOperator, Declaration, DeclarationTokenizer, PseudoClass, StyleSheet};

pub(super) const DISPLAY: &str = "display";
pub(super) const VISIBILITY: &str = "visibility";
pub(super) const FILL: &str = "fill";
pub(super) const FILL_RULE: &str = "fill-rule";
pub(super) const FILL_OPACITY: &str = "fill-opacity";
pub(super) const OPACITY: &str = "opacity";
pub(super) const STROKE: &str = "stroke";
pub(super) const CLIP_PATH: &str = "clip-path";
pub(super) const MASK: &str = "mask";
pub(super) const TRANSFORM_ORIGIN: &str = "transform-origin";
pub(super) const TRANSFORM_BOX: &str = "transform-box";

const PROPERTIES: [&str; 11] = [
    DISPLAY,
    VISIBILITY,
    FILL,
    FILL_RULE,
    FILL_OPACITY,
    OPACITY,
    STROKE,
    CLIP_PATH,
    MASK,
    TRANSFORM_ORIGIN,
    TRANSFORM_BOX,
];

/// The rules that set any of them, the most specific last.
pub(super) struct Styles<'a>(StyleSheet<'a>);

impl<'a> Styles<'a> {
    pub(super) fn of(document: &'a Document) -> Self {
        let mut sheet = StyleSheet::new();
        for text in
            document.descendants().filter(|node| node.has_tag_name("style")).filter_map(|node| node.text())
        {
            sheet.rules.extend(StyleSheet::parse(text).rules);
        }
        sheet.rules.retain(|rule| rule.declarations.iter().any(|set| PROPERTIES.contains(&set.name)));
        // Each further step of a selector multiplies the work of matching it; drawings need two.
        sheet.rules.retain(|rule| rule.selector.to_string().split_whitespace().count() <= 2);
        sheet.rules.sort_by_key(|rule| rule.selector.specificity());
        Self(sheet)
    }

    pub(super) fn rule_count(&self) -> usize {
        self.0.rules.len()
    }

    pub(super) fn of_element(&self, node: Node<'a, 'a>) -> ElementStyle<'a> {
        let matching = self.0.rules.iter().filter(|rule| rule.selector.matches(&Element(node)));
        let from_sheets = matching.flat_map(|rule| rule.declarations.iter().copied());
        let declarations =
            from_sheets.chain(DeclarationTokenizer::from(node.attribute("style").unwrap_or("")));
        ElementStyle {
            node,
            declarations: declarations.filter(|set| PROPERTIES.contains(&set.name)).collect(),
        }
    }
}

/// What is declared for one element, without what it inherits.
pub(super) struct ElementStyle<'a> {
    node: Node<'a, 'a>,
    declarations: Vec<Declaration<'a>>,
}

impl<'a> ElementStyle<'a> {
    pub(super) fn property(&self, name: &str) -> Option<&'a str> {
        let declared =
            self.declarations.iter().filter(|set| set.name == name).max_by_key(|set| set.important);
        declared.map(|set| set.value).or(self.node.attribute(name)).map(str::trim)
    }
}

struct Element<'a>(Node<'a, 'a>);

impl simplecss::Element for Element<'_> {
    fn parent_element(&self) -> Option<Self> {
        self.0.parent_element().map(Self)
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.0.prev_sibling_element().map(Self)
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.0.tag_name().name() == name
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator<'_>) -> bool {
        self.0.attribute(name).is_some_and(|value| operator.matches(value))
    }

    fn pseudo_class_matches(&self, class: PseudoClass<'_>) -> bool {
        class == PseudoClass::FirstChild && self.0.prev_sibling_element().is_none()
    }
}
