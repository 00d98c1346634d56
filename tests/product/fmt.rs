//! `hoarex fmt`.

use crate::support::{hoarex, read, snapshot, write};
use std::fs;

const UNTIDY: &str = "var x:int\ntheorem t:{x>0}x:=x+1{x>1}by Spec";
const TIDY: &str = "var x: int\ntheorem t: { x > 0 } x := x + 1 { x > 1 } by Spec\n";

#[test]
fn every_construct_has_its_layout() {
    let output = hoarex(
        &["fmt", "-"],
        "

import numbers
events a,b var x,y:int,p:bool,cells:array[N] const N:int,K:int
pred Small=∀k.0≤k<N⟹¬(cells[k]<-x²)∧not p
trace Short    =(a b)* // one
trace Longer=!a&any{2,5}-prefix(a+)|shuffle(a,b?)·a   // two
trace Guarded=a b  if p
|a otherwise
trace A=automaton{
start s;accept s;
s->s:a
}
fun f(n:int):int decreases n=
if n<=0 then 0
elif n=1 then 1
else f(n-1)
@total proc up(n:int)returns x=x:[n>0~>x'>n|a]
impl
x:=n+1;emit a
by Auto
program c reads x,y changes x,y=
for x:=1 to 3 do
// nothing
local y:=x in
y:=y*
2
end
// yet
end;
repeat
x:=x-1
until x<=0;
if x>0->skip
[]x<=0->
skip
fi



@points(1.5)@rules(While*,Spec,Frame)
theorem t:
[x>0]
while x>0
invariant{true}
decreases x
do
if*then x:=0
else
x:=-1
end
end
[true]
proof 1:{true}skip{true}by Frame[a*](?) long.[p]x:=cells[0][p]by While[x,y](1,
{p}skip{p}by While*(?))
3:p==>p by Logic qed
rule R(d:program,P:pred)
from one:{P}d{P}
infer{P}d{P}
by Conseq(one)
counterexample no:{true}skip{p}by State(x=-1,cells=[1,2])",
    );
    assert_eq!((output.status, &*output.err), (0, ""));
    snapshot("fmt", &output.out);
}

#[test]
fn files_change_in_place_unless_they_are_ill_formed_or_only_checked() {
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path().to_str().unwrap();
    let (untidy, tidy) =
        (write(&folder, "deep/untidy.hoare", UNTIDY), write(&folder, "tidy.hoare", TIDY));
    let checked = hoarex(&["fmt", "--check", root], "");
    assert_eq!(
        (checked.status, checked.out, read(&untidy)),
        (1, format!("{untidy} is not formatted\n"), UNTIDY.into())
    );
    for (text, reason) in [("var  x int", "`:` is missing"), ("pred  P=z", "named `z`")] {
        let broken = write(&folder, "broken.hoare", text);
        let output = hoarex(&["fmt", root], "");
        assert_eq!((output.status, &*read(&broken)), (2, text));
        assert!(output.err.contains(reason), "{}", output.err);
    }
    assert_eq!([read(&untidy), read(&tidy)], [TIDY, TIDY]);
    assert_eq!(hoarex(&["fmt", "--check", &untidy], "").status, 0);
    assert_eq!(fs::read_dir(folder.path().join("deep")).unwrap().count(), 1);
}

#[test]
fn the_encoding_and_the_line_ends_stay() {
    let utf16 =
        |text: &str| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect();
    let windows = |text: &str| format!("\u{feff}{}", text.replace('\n', "\r\n")).into_bytes();
    let cyrillic =
        |text: &str| [b"// \xe4\xee\xea\xe0\xe7\xe0\xf2\xfc\xa0\n", text.as_bytes()].concat();
    let folder = tempfile::tempdir().unwrap();
    let old_mac = |text: &str| text.replace('\n', "\r").into_bytes();
    for encode in [utf16, windows, cyrillic, old_mac] as [fn(&str) -> Vec<u8>; 4] {
        let path = write(&folder, "file.hoare", encode(UNTIDY));
        assert_eq!(hoarex(&["fmt", &path], "").status, 0);
        assert_eq!(fs::read(&path).unwrap(), encode(TIDY));
    }
}

#[test]
fn what_the_writer_meant_stays() {
    let mixed_ends = "var x: int\n\r\nvar y: int\r\n// z\rvar z: int\n";
    let exponents = "var x: int\npred P = x² ³ = 64\n";
    let comments = "var x: int\nprogram c =\n  if x > 0 ->\n    skip\n    // above\n  // below\n  \
                    [] x <= 0 -> skip\n  fi\n// last\n";
    for tidy in [mixed_ends, exponents, comments] {
        let output = hoarex(&["fmt", "-"], tidy.replace(' ', "  "));
        assert_eq!(output.out.replace("//  ", "// "), tidy, "{}", output.err);
    }
}

#[cfg(unix)]
#[test]
fn a_hard_link_and_the_owner_stay() {
    use std::os::unix::fs::{MetadataExt, chown};
    let folder = tempfile::tempdir().unwrap();
    let (linked, single) = (write(&folder, "a.hoare", UNTIDY), write(&folder, "b.hoare", UNTIDY));
    let link = folder.path().join("link");
    fs::hard_link(&linked, &link).unwrap();
    // Only root can give a file away.
    let _ = chown(&single, Some(1234), Some(1234));
    let owner = || fs::metadata(&single).map(|file| (file.uid(), file.gid())).unwrap();
    let before = owner();
    assert_eq!(hoarex(&["fmt", &linked, &single], "").status, 0);
    assert_eq!((&*read(&link), &*read(&single), owner()), (TIDY, TIDY, before));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 3);
}

#[cfg(unix)]
#[test]
fn links_and_permissions_stay() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let (file, link) = (write(&folder, "file.hoare", UNTIDY), folder.path().join("link.hoare"));
    symlink(&file, &link).unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o444)).unwrap();
    let refused = hoarex(&["fmt", &file], "");
    assert!(
        refused.status == 2 && refused.err.contains("read-only") && read(&file) == UNTIDY,
        "{}",
        refused.err
    );
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    assert_eq!(hoarex(&["fmt", link.to_str().unwrap()], "").status, 0);
    assert!(link.is_symlink());
    assert_eq!(
        (&*read(&file), fs::metadata(&file).unwrap().permissions().mode() & 0o777),
        (TIDY, 0o640)
    );
}
