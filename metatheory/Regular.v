(** Regular expressions, and the one fact about them that Completeness.v needs: the words over a
    finite alphabet fall into finitely many regular classes, and no given expression tells two words
    of a class apart. The classes are the states of the expressions' automaton. *)

From Hoarex Require Export Notions.

Inductive regex :=
| Never
| Epsilon
| Event (a : event)
| Cat (u v : regex)
| Choice (u v : regex)
| Star (u : regex).

Fixpoint language (r : regex) (w : word) : Prop :=
  match r with
  | Never => False
  | Epsilon => w = []
  | Event a => w = [a]
  | Cat u v => exists w1 w2, w = w1 ++ w2 /\ language u w1 /\ language v w2
  | Choice u v => language u w \/ language v w
  | Star u => star (language u) w
  end.

Fixpoint events (r : regex) : list event :=
  match r with
  | Never | Epsilon => []
  | Event a => [a]
  | Cat u v | Choice u v => events u ++ events v
  | Star u => events u
  end.

Lemma events_are_all r : forall w, language r w -> incl w (events r).
Proof.
  induction r; simpl; intros w Word; subst; try easy.
  - destruct Word as (w1 & w2 & -> & ? & ?). auto using incl_app_app.
  - destruct Word; auto using incl_appl, incl_appr.
  - induction Word; auto using incl_nil_l, incl_app.
Qed.

Lemma star_twice L u w : star L u -> star L w -> star L (u ++ w).
Proof. induction 1; [trivial|]. rewrite <- app_assoc. auto using star. Qed.

(** * An expression tells only finitely many kinds of beginning apart *)

(** The ways to cut a word of [r] in two: an expression for each part. *)
Fixpoint cuts (r : regex) : list (regex * regex) :=
  match r with
  | Never => []
  | Epsilon => [(Epsilon, Epsilon)]
  | Event a => [(Epsilon, r); (r, Epsilon)]
  | Cat u v =>
      map (fun c => (fst c, Cat (snd c) v)) (cuts u) ++
      map (fun c => (Cat u (fst c), snd c)) (cuts v)
  | Choice u v => cuts u ++ cuts v
  | Star u => (r, r) :: map (fun c => (Cat r (fst c), Cat (snd c) r)) (cuts u)
  end.

Lemma cuts_join r : forall c u w,
  In c (cuts r) -> language (fst c) u -> language (snd c) w -> language r (u ++ w).
Proof.
  induction r; simpl; intros c u w; rewrite ?in_app_iff, ?in_map_iff.
  - easy.
  - now intros [<- | []] -> ->.
  - now intros [<- | [<- | []]] -> ->.
  - intros [(d & <- & Cut) | (d & <- & Cut)]; simpl.
    + intros U (w1 & w2 & -> & ? & ?). rewrite app_assoc. eauto 6.
    + intros (u1 & u2 & -> & ? & ?) W. rewrite <- app_assoc. eauto 6.
  - intros []; eauto.
  - intros [<- | (d & <- & Cut)]; simpl; [apply star_twice|].
    intros (u1 & u2 & -> & ? & ?) (w1 & w2 & -> & ? & ?). rewrite <- app_assoc, (app_assoc u2).
    eauto using star_twice, star_app.
Qed.

Lemma cuts_are_all r : forall u w,
  language r (u ++ w) -> exists c, In c (cuts r) /\ language (fst c) u /\ language (snd c) w.
Proof.
  induction r; intros u w Word; simpl in Word.
  - easy.
  - apply app_eq_nil in Word. exists (Epsilon, Epsilon). simpl. auto.
  - apply app_eq_unit in Word as [|]; [exists (Epsilon, Event a) | exists (Event a, Epsilon)];
      simpl; auto.
  - destruct Word as (w1 & w2 & (m & [[-> ->] | [-> ->]])%app_eq_app & First & Second).
    + destruct (IHr2 _ _ Second) as (c & Cut & ? & ?). exists (Cat r1 (fst c), snd c).
      simpl. rewrite in_app_iff, !in_map_iff. split; eauto 7.
    + destruct (IHr1 _ _ First) as (c & Cut & ? & ?). exists (fst c, Cat (snd c) r2).
      simpl. rewrite in_app_iff, !in_map_iff. split; eauto 7.
  - destruct Word as [(c & ? & ?)%IHr1 | (c & ? & ?)%IHr2]; exists c; simpl; auto using in_or_app.
  - assert (Inside : star (language r) u /\ star (language r) w \/ exists u1 u2 w1 w2,
      u = u1 ++ u2 /\ w = w1 ++ w2 /\
      star (language r) u1 /\ language r (u2 ++ w1) /\ star (language r) w2).
    { remember (u ++ w) as whole eqn:E. symmetry in E. revert u E.
      induction Word as [|first rest First Rest IH]; intros u E.
      - apply app_eq_nil in E as [-> ->]. auto using star.
      - apply app_eq_app in E as (m & [[-> ->] | [-> ->]]).
        + destruct (IH m eq_refl) as [[] | (u1 & u2 & w1 & w2 & -> & -> & ? & ? & ?)].
          * auto using star.
          * right. exists (first ++ u1), u2, w1, w2. rewrite app_assoc. auto 6 using star.
        + right. exists [], u, m, rest. auto 6 using star. }
    destruct Inside as [? | (u1 & u2 & w1 & w2 & -> & -> & ? & (c & ? & ? & ?)%IHr & ?)].
    + exists (Star r, Star r). simpl. auto.
    + exists (Cat (Star r) (fst c), Cat (snd c) (Star r)).
      simpl. rewrite in_map_iff. repeat split; eauto 6.
Qed.

(** Whatever follows, none of the expressions [rs] tells the two words apart. *)
Definition equivalent (rs : list regex) (u v : word) :=
  forall r w, In r rs -> language r (u ++ w) <-> language r (v ++ w).

Lemma equivalent_app rs u v w : equivalent rs u v -> equivalent rs (u ++ w) (v ++ w).
Proof. intros Same r rest Listed. rewrite <- !app_assoc. auto. Qed.

(** Finitely many questions have finitely many lists of answers. *)
Lemma samples_exist (questions : list regex) : forall among : word -> Prop,
  exists samples, forall u, among u ->
    exists v, In v samples /\ among v /\ forall r, In r questions -> language r u <-> language r v.
Proof.
  induction questions as [|r questions IH]; intros among.
  - destruct (classic (exists v, among v)) as [[v ?] | None].
    + exists [v]. exists v. simpl. intuition.
    + exists []. intros u ?. destruct None. eauto.
  - destruct (IH (fun u => among u /\ language r u)) as [yes Yes].
    destruct (IH (fun u => among u /\ ~ language r u)) as [no No].
    exists (yes ++ no). intros u Among. destruct (classic (language r u)) as [Answer | Answer];
      [destruct (Yes u) as (v & ? & [] & ?) | destruct (No u) as (v & ? & [] & ?)]; auto;
      exists v; (split; [auto using in_or_app|]); (split; [assumption|]);
      intros ? [<- | ?]; auto; tauto.
Qed.

Lemma finitely_many_kinds rs :
  exists samples, forall u, exists v, In v samples /\ equivalent rs u v.
Proof.
  destruct (samples_exist (map fst (flat_map cuts rs)) (fun _ => True)) as [samples Samples].
  exists samples. intros u. destruct (Samples u I) as (v & Sample & _ & Same).
  exists v. split; [assumption|]. intros r w Listed.
  split; intros (c & Cut & First & Second)%cuts_are_all; apply (cuts_join r c); trivial;
    apply Same; trivial; apply in_map, in_flat_map; eauto.
Qed.

(** * Kleene's theorem: an expression for the paths of an automaton *)

Section Automaton.
  Variables (node : Type) (alphabet : list event) (edge : node -> event -> node -> Prop).

  (** A path of one edge or more, whose inner nodes are among [via]. *)
  Inductive path (via : list node) : node -> word -> node -> Prop :=
  | path_edge p a q : In a alphabet -> edge p a q -> path via p [a] q
  | path_cons p a m w q :
      In a alphabet -> edge p a m -> In m via -> path via m w q -> path via p (a :: w) q.

  Lemma path_app via p u m w q :
    path via p u m -> In m via -> path via m w q -> path via p (u ++ w) q.
  Proof. induction 1; simpl; eauto using path. Qed.

  Lemma path_via_more m via p w q : path via p w q -> path (m :: via) p w q.
  Proof. induction 1; eauto using path, in_cons. Qed.

  Lemma one_edge p q (letters : list event) :
    exists r, forall w, language r w <-> exists a, w = [a] /\ In a letters /\ edge p a q.
  Proof.
    induction letters as [|a letters [r IH]]; [exists Never; firstorder|].
    destruct (classic (edge p a q)); [exists (Choice (Event a) r) | exists r];
      intros w; simpl; rewrite IH; clear IH; split.
    - intros [-> | (b & ? & ? & ?)]; eauto 6.
    - intros (b & ? & [-> | ?] & ?); eauto.
    - intros (b & ? & ? & ?); eauto.
    - intros (b & ? & [-> | ?] & ?); [contradiction | eauto].
  Qed.

  Lemma paths_are_regular via : forall p q, exists r, forall w, language r w <-> path via p w q.
  Proof.
    induction via as [|m via IH]; intros p q.
    { destruct (one_edge p q alphabet) as [r Edges]. exists r. intros w. rewrite Edges. split.
      - intros (a & -> & ? & ?). now constructor.
      - destruct 1; [eauto | contradiction]. }
    destruct (IH p q) as [direct Direct], (IH p m) as [there There].
    destruct (IH m m) as [round Round], (IH m q) as [onwards Onwards].
    exists (Choice direct (Cat there (Cat (Star round) onwards))). intros w. simpl.
    rewrite Direct. setoid_rewrite There. setoid_rewrite Onwards. clear IH Direct There Onwards.
    split.
    - intros [? | (u & ? & -> & First & (v & last & -> & Rounds & Last))].
      { now apply path_via_more. }
      apply (path_app _ _ _ m); auto using path_via_more, in_eq.
      induction Rounds as [|? ? One%Round]; [now apply path_via_more|].
      rewrite <- app_assoc. apply (path_app _ _ _ m); auto using path_via_more, in_eq.
    - induction 1 as [|p a n w q Letter Edge [<- | Inner] _ Rest]; [auto using path_edge | ..];
        destruct Rest as [Rest | (u & ? & -> & First & (v & last & -> & Rounds & Last))].
      + right. exists [a], w. repeat split; [now constructor|]. exists [], w. auto using star.
      + right. exists [a], (u ++ v ++ last). repeat split; [now constructor|].
        exists (u ++ v), last. rewrite app_assoc. apply Round in First. auto using star.
      + eauto using path_cons.
      + right. exists (a :: u), (v ++ last). eauto 8 using path_cons.
  Qed.
End Automaton.

(** * The classes *)

Definition are_classes (alphabet : list event) (rs classes : list regex) :=
  (forall u, incl u alphabet <-> exists r, In r classes /\ language r u) /\
  forall r u v, In r classes -> language r u -> language r v -> equivalent rs u v.

Theorem classes_exist alphabet rs : exists classes, are_classes alphabet rs classes.
Proof.
  destruct (finitely_many_kinds rs) as [samples Samples].
  pose (leads := path word alphabet (fun p a q => equivalent rs (p ++ [a]) q) samples).
  assert (Sound : forall p w q, leads p w q -> incl w alphabet /\ equivalent rs (p ++ w) q).
  { induction 1 as [|p a m w q Letter Edge _ _ [Letters Rest]]; auto using incl_cons, incl_nil_l.
    split; [now apply incl_cons|]. intros r rest Listed. rewrite <- (Rest r rest Listed).
    rewrite <- (equivalent_app _ _ _ w Edge r rest Listed). now rewrite <- !app_assoc. }
  assert (Total : forall w a p,
    incl (a :: w) alphabet -> exists q, In q samples /\ leads p (a :: w) q).
  { induction w as [|b w IH]; intros a p [Letter Letters]%incl_cons_inv;
      destruct (Samples (p ++ [a])) as (m & Sample & Edge).
    - exists m. split; [|constructor]; assumption.
    - destruct (IH b m Letters) as (q & ? & ?). exists q.
      split; [|apply path_cons with m]; assumption. }
  assert (Each : forall ends : list word, exists classes,
    (forall r, In r classes -> exists q, forall w, language r w -> leads [] w q) /\
    forall q w, In q ends -> leads [] w q -> exists r, In r classes /\ language r w).
  { induction ends as [|q ends (classes & Ends & Covers)]; [now exists []|].
    edestruct paths_are_regular with (via := samples) (p := @nil event) (q := q) as [r Paths].
    exists (r :: classes). split.
    - intros ? [<- | ?]; [exists q; apply Paths | auto].
    - intros ? w [<- | Listed] Leads; [exists r; split; [apply in_eq | now apply Paths]|].
      destruct (Covers _ _ Listed Leads) as (r' & ? & ?). eauto using in_cons. }
  destruct (Each samples) as (classes & Ends & Covers).
  exists (Epsilon :: classes). split; [split|].
  - destruct u as [|a w]; [exists Epsilon; simpl; auto|].
    intros (q & Sample & Leads)%(Total w a []).
    destruct (Covers _ _ Sample Leads) as (r & ? & ?). eauto using in_cons.
  - intros (r & [<- | [q Leads]%Ends] & Word); [now rewrite Word | now apply (Sound [] u q), Leads].
  - intros r u v [<- | [q Leads]%Ends]; [now intros -> ->|].
    intros [_ U]%Leads%Sound [_ V]%Leads%Sound r' w Listed.
    simpl in U, V. now rewrite (U r' w), (V r' w).
Qed.
