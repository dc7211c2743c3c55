//! Sets a `cfg` for each folder of outside files that the environment names, so that the tests that
//! need one show as ignored, and never as passed, without it. Sets another for a build that is not
//! optimised, in which the CPUs would need far more stack, and one for a compiler that has AVX-512.

const FOLDERS: [(&str, &str); 6] = [
    ("corpus", "RASTERTIME_CORPUS"),
    ("hatari", "RASTERTIME_HATARI"),
    ("trackers", "RASTERTIME_TRACKERS"),
    ("vq_builds", "RASTERTIME_VQ_BUILDS"),
    ("official_players", "RASTERTIME_OFFICIAL_PLAYERS"),
    ("converted_players", "RASTERTIME_CONVERTED_PLAYERS"),
];

const FIRST_MINOR_VERSION_WITH_AVX_512: u32 = 89;

/// From "rustc 1.95.0 (...)".
fn compiler_minor_version() -> Option<u32> {
    let output = std::process::Command::new(std::env::var_os("RUSTC")?).arg("-V").output().ok()?;
    String::from_utf8(output.stdout).ok()?.split('.').nth(1)?.parse().ok()
}

fn main() {
    println!("cargo::rustc-check-cfg=cfg(avx_512)");
    if compiler_minor_version() >= Some(FIRST_MINOR_VERSION_WITH_AVX_512) {
        println!("cargo::rustc-cfg=avx_512");
    }
    println!("cargo::rustc-check-cfg=cfg(unoptimised)");
    if std::env::var("OPT_LEVEL").is_ok_and(|level| level == "0") {
        println!("cargo::rustc-cfg=unoptimised");
    }
    for (cfg, variable) in FOLDERS {
        println!("cargo::rustc-check-cfg=cfg({cfg})");
        println!("cargo::rerun-if-env-changed={variable}");
        if std::env::var_os(variable).is_some_and(|path| !path.is_empty()) {
            println!("cargo::rustc-cfg={cfg}");
        }
    }
}
