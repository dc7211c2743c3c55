//! Which of the other files go with a song. The page shows each choice in its field.

use crate::problem::Failure;
use crate::request::Request;
use crate::saving::takes_player;
use crate::sorting::{Role, SortedFile};
use crate::{Workspace, to_json};
use rastertime::{Code, Format};
use serde::Serialize;
use std::cmp::Reverse;
use std::path::Path;
use wasm_bindgen::prelude::*;

// Each costs an assembly and a short run.
const MAX_PLAYERS_TRIED: usize = 8;
const MAX_UNUSED_TRIED: usize = 5;
/// For a song that has no length of its own.
const USUAL_SECONDS: &str = "180";
const TRIAL_FRAMES: &str = "50";

fn with_role(files: &[SortedFile], role: Role) -> Vec<&str> {
    files.iter().filter(|file| file.role == role).map(|file| file.path.as_str()).collect()
}

/// Whether a path is the song's with more before its ending.
fn is_named_after(path: &str, song: &str) -> bool {
    let stem = Path::new(song).with_extension("").to_string_lossy().to_lowercase();
    path.to_lowercase().strip_prefix(&stem).is_some_and(|rest| rest.starts_with(['_', '-', '.']))
}

/// The files of that role that are named after the song or, if there is none, all that may be meant for it.
/// Among many songs, those are in the song's own folder, and named after no other.
fn candidates<'a>(files: &'a [SortedFile], role: Role, song: &str) -> Vec<&'a str> {
    let songs = with_role(files, Role::Song);
    let (namesakes, mut others): (Vec<_>, Vec<_>) =
        with_role(files, role).into_iter().partition(|path| is_named_after(path, song));
    others.retain(|path| {
        let is_of_another = songs.iter().any(|other| is_named_after(path, other));
        songs.len() < 2 || Path::new(path).parent() == Path::new(song).parent() && !is_of_another
    });
    if namesakes.is_empty() { others } else { namesakes }
}

/// A request with its companions.
#[derive(Serialize)]
struct Accompanied<'a> {
    request: Request,
    /// The files that would change what a verdict covers, and that only the user can choose. Each has its field.
    unused: Vec<(&'a str, &'static str)>,
}

/// The deepest folder that holds them all.
fn common_folder<'a>(paths: &[&'a str]) -> Option<&'a str> {
    let holds_all = |folder: &&Path| paths.iter().all(|path| Path::new(path).starts_with(folder));
    let folder = Path::new(*paths.first()?).ancestors().skip(1).find(holds_all)?.to_str()?;
    Some(if folder.is_empty() { "." } else { folder })
}

impl Workspace {
    /// Whether the player runs, and nothing shows it to be for another format or machine.
    fn plays(&self, request: &Request) -> bool {
        let mut request = request.with("frames", TRIAL_FRAMES);
        request.options.retain(|name, _| name != "seconds" && name != "loops");
        self.link(&request).is_ok_and(|(program, _)| {
            program.diagnostics().iter().all(|it| it.code() != Code::WrongPlayer)
                && program.profile().is_ok_and(|it| it.why_unmeasured().is_none())
        })
    }

    /// Of several, the one that the library finds by its name, or else the nearest that plays. If none
    /// plays, one is chosen all the same and its error shows: no player is passed over in silence.
    fn choose_player(&self, request: &Request, mut players: Vec<&str>) -> Option<String> {
        let shared_letters =
            |path: &str| path.chars().zip(request.song.chars()).take_while(|(a, b)| a == b).count();
        players.sort_by_key(|path| Reverse(shared_letters(path)));
        let by_name = common_folder(&players).filter(|_| players.len() > 1);
        let candidates = by_name.into_iter().chain(players.into_iter().take(MAX_PLAYERS_TRIED));
        let candidates =
            Vec::from_iter(candidates.map(|path| (path, request.with("player", path))));
        let playing = candidates.iter().find(|(_, request)| self.plays(request));
        let linking = || candidates.iter().find(|(_, request)| self.link(request).is_ok());
        playing.or_else(linking).or(candidates.first()).map(|&(path, _)| path.into())
    }

    /// Whether the song's own file holds the player, as a game's does.
    fn has_own_player(&self, request: &Request) -> bool {
        let player_of = |request: &Request| self.link(request).ok().map(|(it, _)| it.describe());
        let both = player_of(request).zip(player_of(&request.with("player", "bundled")));
        both.is_some_and(|(own, bundled)| own != bundled)
    }

    fn is_refused_for(&self, request: &Request, code: Code) -> bool {
        self.link(request).is_err_and(|failure| failure.0.first().is_some_and(|it| it.code == code))
    }
}

#[wasm_bindgen]
impl Workspace {
    /// The request with the companions that it does not name yet, of the files that are given with their roles.
    pub fn add_companions(&self, request: &str, files: &str) -> Result<String, Failure> {
        let (mut request, files) =
            (Request::parse(request)?, serde_json::from_str::<Vec<_>>(files)?);
        let format = self.load(&request).map_or(Format::Binary, |(song, _)| song.format());
        let mut players = with_role(&files, Role::Player);
        players.retain(|&path| path != request.song);
        // A RAW export plays without a player, and none of the tracker's reads it.
        let wants_player = takes_player(format) && (format != Format::Raw || players.len() == 1);
        let is_open = !players.is_empty() && !request.options.contains_key("player");
        if wants_player && is_open && !self.has_own_player(&request) {
            let player = self.choose_player(&request, players);
            request.options.extend(player.map(|path| ("player".into(), vec![path])));
        }
        let others = [
            ("player-config", Role::PlayerConfig),
            ("effects", Role::Effects),
            ("event-file", Role::EventFile),
            ("samples", Role::Samples),
            ("triggers", Role::Triggers),
        ];
        let mut unused = Vec::new();
        for (field, role) in others {
            if request.options.contains_key(field) {
                continue;
            }
            let paths = candidates(&files, role, &request.song);
            let is_for_song = |path: &str| match role {
                // Any table may be called .csv.
                Role::Triggers => self.link(&request.with(field, path)).is_ok(),
                _ => {
                    takes_player(format)
                        && !self
                            .is_refused_for(&request.with(field, path), Code::SettingNotApplicable)
                }
            };
            match (role, &paths[..]) {
                // With triggers a verdict would cover only their effects, and not the worst.
                (Role::Triggers, _) | (Role::Effects, [_, _, ..]) => {
                    let tried = paths.iter().take(MAX_UNUSED_TRIED);
                    unused
                        .extend(tried.filter(|path| is_for_song(path)).map(|&path| (path, field)));
                }
                (_, &[only]) if is_for_song(only) => request = request.with(field, only),
                _ => {}
            }
        }
        if self.is_refused_for(&request, Code::NoLength) {
            request = request.with("seconds", USUAL_SECONDS);
        }
        to_json(&Accompanied { request, unused })
    }
}
