//! State files.

use bevy::prelude::*;
use bevy_murmur::{BoidState, SavedState, prelude::*, read_boids, write_boids};

use crate::support::*;

#[test]
fn states_are_read_as_spreadsheets_and_people_write_them() {
    let (folder, flock) = (Program::new(), Flock::default());
    let expected = [BoidState::new(
        Vec3::new(1.5, -2.0, 0.0),
        Vec3::new(0.25, 1e-3, 0.0),
    )];
    let utf16: Vec<u8> = "\u{feff}x\ty\tvx\tvy\r\n1.5\t-2\t0.25\t1E-3\r\n"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let texts = [
        "\u{feff}x,y,vx,vy\r\n1.5,-2,0.25,0.001\r\n\r\n,,,\r\n",
        "My boids\n\nVY; name ;X;Y;VX\n0,001;a;1,5;\u{2212}2;0,25",
        "n, x, y, vx, vy\n \"a, b\", 1.5, -2, 0.25, 0.001\n\x1a",
        "x\ty\tvx\tvy\n1,5\t-2\t0,25\t0,001",
        "sep=,\nx,y,vx,vy\n\"1,5\",-2,\"0,25\",\"1,0E-03\"",
        "x, \"y\", z, vx, vy\n 1.5, \"-2\", 0, +.25, .001,\n",
    ];
    let unmarked = "Птицы\nx,y,vx,vy\n1.5,-2,0.25,0.001"
        .encode_utf16()
        .flat_map(u16::to_be_bytes)
        .collect();
    let western =
        b"M\xf6wen: x, y, vx, vy\rname,x,y,vx,vy\r\"caf\xe9, \"\"b\"\"\",1.5,-2,0.25,0.001"
            .to_vec();
    for bytes in texts
        .map(|text| text.as_bytes().to_vec())
        .into_iter()
        .chain([utf16, unmarked, western])
    {
        folder.write("state.csv", bytes);
        assert_eq!(
            read_boids(folder.path("state.csv"), &flock).unwrap(),
            expected
        );
    }
    for (text, mentions) in [
        ("x,y,vx\n1,2,3", ["line 1", "no column vy"]),
        (
            "title\nx,y,vx,vyy",
            ["line 2", "column vyy (did you mean vy?)"],
        ),
        (
            "x\ty\tvx\tvy\n1\t2\t3\t4\n1,250\t2\t3\t4",
            ["line 3", "decimals or thousands"],
        ),
        (
            "x;y;vx;vy\n0,5;2;3;4\n1.250;2;3;4",
            ["line 3", "decimal mark"],
        ),
        ("x,y,vx,vy\n1,2e20,3,4", ["line 2", "y is \"2e20\""]),
        ("x,y,vx,vy,murmur_wings", ["line 1", "newer Murmur"]),
        (
            "x,y,vx,vy,murmur_id\n1,2,3,4,7\n1,2,3,4,7",
            ["line 3", "murmur_id is \"7\""],
        ),
        (
            "x,y,vx,vy,murmur_step\n1,2,3,4,7\n1,2,3,4,8",
            ["line 3", "the same in every row"],
        ),
        ("x,y,vx,vy,x\n", ["line 1", "two columns x"]),
        (
            "x,y,vx,vy\r\n1,2,3,4\r\n\r\n1,two,3,4",
            ["line 4", "y is \"two\""],
        ),
        (
            "x,y,vx,vy\n1,2,NaN,4",
            ["line 2", "must be a finite number"],
        ),
        ("# x,y,vx,vy\n#DIV/0!,2,3,4", ["line 2", "#DIV/0!"]),
        ("x,y,vx,vy,n\n1,2,3,4,\"a\n1,2,3,4,b\n", ["line 2", "quote"]),
        ("x,y,vx,vy\n1,2,3", ["line 2", "vy is \"\""]),
        ("x,y,vx,vy\n1,5,2,5,3,4", ["line 2", "6 values"]),
        ("x,y,z,vx,vy,vz\n1,2,3,4,5,6", ["line 2", "2D world"]),
    ] {
        folder.write("state.csv", text);
        let message = read_boids(folder.path("state.csv"), &flock)
            .unwrap_err()
            .to_string();
        assert!(
            mentions.iter().all(|word| message.contains(word)),
            "{message}"
        );
    }
}

#[test]
fn written_numbers_read_back_to_the_same_bits() {
    let (folder, flock) = (Program::new(), Flock::new_3d(1.0, 1.0, 1.0));
    let boids = [BoidState::new(
        Vec3::new(0.1, -0.0, 1e-40),
        Vec3::new(1.0 / 3.0, 16_777_215.0, 1_f32.next_up()),
    )];
    write_boids(folder.path("state.csv"), &flock, &boids).unwrap();
    let bits =
        |boid: &BoidState| [boid.position, boid.velocity].map(|v| v.to_array().map(f32::to_bits));
    assert_eq!(
        bits(&read_boids(folder.path("state.csv"), &flock).unwrap()[0]),
        bits(&boids[0])
    );
}

#[test]
fn a_name_is_written_as_text_that_no_spreadsheet_runs() {
    let murmur = Program::new();
    for (name, cell) in [
        ("geese", "\"geese\""),
        ("=1+1", "\"'=1+1\""),
        ("@SUM(A1)", "\"'@SUM(A1)\""),
        ("\t-2+3", "\"' -2+3\""),
        ("007", "\"'007\""),
        ("a,\"b\"\n=c;=d", "\"a,\"\"b\"\" =c;'=d\""),
    ] {
        let scene = FlockScene::default()
            .with_other_flocks(vec![Flock::default().with_name(name).with_boids(1)]);
        let state = start_scene(scene.clone(), None).saved_state();
        state.save(murmur.path("state.csv"), &scene).unwrap();
        let text = String::from_utf8(murmur.read("state.csv")).unwrap();
        assert!(
            text.ends_with(&format!(",0,1,{cell}\n")),
            "{:?}",
            text.lines().last()
        );
        assert_eq!(
            SavedState::load(murmur.path("state.csv"), &scene).unwrap(),
            state
        );
    }
}

#[test]
fn a_users_own_columns_are_never_taken_for_ours() {
    let murmur = Program::new();
    murmur.write("clean.csv", "x,y,vx,vy\n1,2,3,4\n5,6,7,8\n");
    murmur.write(
        "more.csv",
        "id,step,flock,ax,x,y,vx,vy\n9,7,b,1,1,2,3,4\n3,8,c,1,5,6,7,8\n",
    );
    let fly = |file| {
        murmur.succeeds(&format!(
            "run pairwise --set noise=1 --steps 3 --from {file} --out end.csv"
        ));
        murmur.read("end.csv")
    };
    assert_eq!(fly("more.csv"), fly("clean.csv"));
}

/// The x of each boid in a state.
fn xs(text: &str) -> Result<Vec<f32>, String> {
    let folder = Program::new();
    folder.write("state.csv", text);
    match read_boids(folder.path("state.csv"), &Flock::default()) {
        Ok(boids) => Ok(boids.iter().map(|boid| boid.position.x).collect()),
        Err(error) => Err(error.to_string()),
    }
}

#[test]
fn thousands_may_be_marked_where_that_cannot_be_misread() {
    let column = |delimiter: &str, cells: &[&str]| {
        let rows = cells.iter().map(|cell| format!("\"{cell}\";0;0;0\n"));
        xs(&format!("x;y;vx;vy\n{}", rows.collect::<String>()).replace(';', delimiter))
    };
    for delimiter in [",", ";", "\t"] {
        for cells in [
            ["1,250.75", "-2,000", "0.5", "1,000,000"],
            ["1.250,75", "\u{2212}2.000", "0,5", "1.000.000"],
            ["1\u{a0}250,75", "-2 000", "0,500", "1 000 000,0"],
            ["1'250.75", "-2’000", "0.5", "10,00,000"],
        ] {
            assert_eq!(
                column(delimiter, &cells),
                Ok(vec![1250.75, -2000.0, 0.5, 1e6])
            );
        }
        for cells in [
            ["1,250.75", "0,5"],
            ["1.250", "1.250,75"],
            ["1,250", "1,250.75"],
            ["0.5", "1.000.000"],
            ["1", "12,50.75"],
            ["1", "1,250.750,5"],
            ["1", "1 2"],
            ["1", "1.2.2024"],
        ] {
            let error = column(delimiter, &cells).unwrap_err();
            assert!(error.contains("line 3"), "{error}");
        }
    }
    assert_eq!(column(";", &["1.250"]), Ok(vec![1.25]));
    assert_eq!(column(";", &["1,250"]), Ok(vec![1.25]));

    let folder = Program::new();
    folder.write("a.csv", "x;y;vx;vy;murmur_step\n1;2;3;4;1.200,00");
    let state = SavedState::load(folder.path("a.csv"), &FlockScene::default());
    assert_eq!(state.unwrap().step(), 1200);
}

#[test]
fn a_row_of_units_under_the_header_is_skipped() {
    for units in [
        "m,m,m/s,m/s",
        "[µm],[µm],(m s-1),(m s^-1)",
        "-,-,-,-",
        "\n,,px/s,px/s",
    ] {
        assert_eq!(xs(&format!("x,y,vx,vy\n{units}\n1,2,3,4")), Ok(vec![1.0]));
    }
    for rows in [
        "m,m,3,m/s",
        "NaN,NaN,NaN,NaN",
        "n/a,n/a,n/a,n/a",
        "#REF!,#REF!,#REF!,#REF!",
        "1 m,2 m,3 m/s,4 m/s",
        "1,2,3,4\nm,m,m/s,m/s",
    ] {
        let error = xs(&format!("x,y,vx,vy\n{rows}")).unwrap_err();
        assert!(error.contains("must be a finite number"), "{error}");
    }
}

#[test]
fn rows_of_totals_at_the_end_are_skipped_and_the_program_says_so() {
    let boids = "x,y,vx,vy,name\n1,0,0,0,a\n2,0,0,0,b\n";
    for end in [
        "3,0,0,0,Total",
        "\n3,0,0,0,SUM:\n1.5,0,0,0,mean\n,,,,\n",
        "Average,0,0,0",
        "3,,,,Grand Total",
        "3,0,0,0,,Totals",
    ] {
        assert_eq!(xs(&format!("{boids}{end}")), Ok(vec![1.0, 2.0]), "{end}");
    }
    let murmur = Program::new();
    for (end, count, warning) in [
        (
            "3,0,0,0,Total",
            2,
            "line 4: the row labelled \"Total\" is skipped",
        ),
        (
            "3,0,0,0,Total\n4,0,0,0,c",
            4,
            "line 4: the row labelled \"Total\" is read as a boid",
        ),
    ] {
        murmur.write("a.csv", format!("{boids}{end}"));
        let output = murmur.output("run classic --from a.csv --steps 0");
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(
            said.starts_with(&format!("warning: a.csv, {warning}")),
            "{said}"
        );
        assert!(
            output
                .stdout
                .starts_with(format!("{count} boids").as_bytes())
        );
    }
}

#[test]
fn a_boid_or_a_flock_may_be_called_mean() {
    for tempers in [
        ["mean", "kind", "mean"],
        ["kind", "mean", "mean"],
        ["kind", "kind", "meaner"],
    ] {
        let [a, b, c] = tempers;
        let text = format!("x,y,vx,vy,temper\n1,0,0,0,{a}\n2,0,0,0,{b}\n3,0,0,0,{c}");
        assert_eq!(xs(&text), Ok(vec![1.0, 2.0, 3.0]));
    }
    let folder = Program::new();
    let other = Flock::default().with_name("Mean").with_boids(1);
    let scene = FlockScene::default().with_other_flocks(vec![other]);
    let state = start_scene(scene.clone(), None).saved_state();
    state.save(folder.path("a.csv"), &scene).unwrap();
    assert_eq!(
        SavedState::load(folder.path("a.csv"), &scene).unwrap(),
        state
    );
}

#[test]
fn an_empty_keepsake_cell_is_zero_if_the_row_has_another() {
    let folder = Program::new();
    let header = "x,y,vx,vy,murmur_keepsake_1,murmur_keepsake_3";
    folder.write("a.csv", format!("{header}\n0,0,0,0,,7\n0,0,0,0,,"));
    let scene = FlockScene::default();
    let state = SavedState::load(folder.path("a.csv"), &scene).unwrap();
    state.save(folder.path("a.csv"), &scene).unwrap();
    let text = String::from_utf8(folder.read("a.csv")).unwrap();
    let rows: Vec<_> = text.lines().skip(1).collect();
    assert_eq!(rows, ["0,0,0,0,0,0,7,0,0", "0,0,0,0,,,,,0"]);
}
