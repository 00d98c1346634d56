(** Checks on the model itself. Its definitions rule things out: these rules are false without
    their side conditions. And its hypotheses can be met. *)

From Hoarex Require Export Commands Environment.

Definition anything := <{ (fun _ => True) | empty_word }>.
Definition x : var := 0%nat.
Definition all (value : Z) : state := fun _ => value.

(** [x : [ true ~> true | a if x' = 0 | b otherwise ]], where [a] is 0 and [b] is 1. *)
Definition told (s : state) (w : word) := w = [if Z.eq_dec (s x) 0 then 0%nat else 1%nat].
Definition tell :=
  Statement {| listed := [x]; guard _ := True; relation _ _ := True; words _ t := told t |}.

Lemma tell_runs s value : let t := set [x] (all value) s in
  run no_bodies tell s [if Z.eq_dec value 0 then 0%nat else 1%nat] (Stops t).
Proof. constructor; repeat split. apply same_outside_set. Qed.

(** While* for a trace with a guard, which the paper shows to be wrong. *)
Theorem naive_while_star_is_unsound :
  ~ forall I t c (v : trace),
      valid Partial <{ (fun s => I s /\ may t true s) | empty_word }> c <{ I | v }> ->
      (forall s, I s -> def t s) ->
      valid Partial <{ I | empty_word }> (Loop t c)
        <{ (fun s => I s /\ may t false s) | (fun s => star (v s)) }>.
Proof.
  intros Naive. assert (Claim := Naive (fun _ => True) Either tell told).
  lapply Claim; [clear Claim; intros Claim|].
  2: { apply Spec; simpl; [trivial|]. intros s t _ _ _. split; [trivial|]. now intros u w ->. }
  assert (Run : exists t, t x = 1 /\
    run no_bodies (Loop Either tell) (all 0) ([0%nat] ++ [1%nat] ++ []) (Stops t)).
  { exists (set [x] (all 1) (set [x] (all 0) (all 0))). split; [reflexivity|].
    eapply run_again; [discriminate | exact (tell_runs _ 0)|].
    eapply run_again; [discriminate | exact (tell_runs _ 1) | now apply run_exit]. }
  destruct Run as (t & Last & Run). apply (Claim (fun _ _ => I) (all 0) I) in Run as [_ Word].
  specialize (Word [] eq_refl). simpl in Word. inversion Word as [|u w First _ Split].
  unfold told in First. rewrite Last in First. now rewrite First in Split.
Qed.

Theorem constancy_needs_its_condition :
  ~ forall P c Q R, valid Partial P c Q -> valid Partial (also P R) c (also Q R).
Proof.
  intros Naive.
  assert (Premise : valid Partial anything tell <{ (fun _ => True) | (fun _ _ => True) }>)
    by now apply Spec.
  destruct (Naive _ _ _ (fun s => s x = 0) Premise (all 0) (conj I eq_refl)) as [Ends _].
  now destruct (Ends _ _ (tell_runs (all 0) 1)) as [[_ Kept] _].
Qed.

Definition endless := Loop (Atom (fun _ => True) (fun _ => True)) skip.

Theorem an_endless_loop_is_partially_correct Q : valid Partial anything endless Q.
Proof.
  eapply Conseq; [|apply (While anything); [|easy] | now intros s [_ []]]; [now intros s|].
  eapply Conseq; [|apply (Skip _ anything)|]; intros s; simpl; tauto.
Qed.

Theorem an_endless_loop_is_not_totally_correct Q : ~ valid Total anything endless Q.
Proof.
  intros Claim. apply (proj2 (Claim (all 0) I) eq_refl).
  cofix again. apply (in_later _ _ _ _ [] (all 0)); [easy | | exact again].
  now repeat constructor.
Qed.

(** [x := 1; while true do skip end] matches the loop alone, if [x] is a ghost. *)
Theorem a_ghost_is_erased :
  matches [x] (Sequence (Statement (assign [x] (fun _ => True) (fun _ => all 1))) endless) endless.
Proof.
  apply same_without_left; [now constructor|]. apply same_loop; [easy | | constructor].
  apply same_without_left, same_without_right; constructor.
Qed.

(** The premise holds under the axiom [K = 0], but not for every [K]. *)
Theorem arbitrary_needs_its_condition :
  ~ forall (A : claim) (C : list Z -> Prop),
      (forall i, A i -> C (map i [0%nat])) -> forall i, A i -> forall K, C [K].
Proof.
  intros Naive. enough ([1] = [0]) by easy.
  apply (Naive (fun i => i 0%nat = 0) (fun Ks => Ks = [0])) with (i := all 0); trivial.
  simpl. now intros i ->.
Qed.

(** A file of three results, whose theorem rests on the axiom only through a call:
<<
    axiom a: K = 1
    proc p() using a = - : [ true ~> K = 1 ] impl skip
    theorem t: { true } p() { K = 1 }
>> *)
Section ThroughACall.
  Definition A : claim := fun i => i 0%nat = 1.
  Definition promise i :=
    {| listed := []; guard _ := True; relation _ _ := A i; words _ := empty_word |}.
  Definition p i := {| contract := promise i; stops := False; measure _ := [] |}.
  Definition the_call i :=
    {| callee := 1; stands_for := promise i; ready _ := True; enter s := s; leave _ t := t |}.
  Definition call_p i := Call (the_call i).
  Definition post i := <{ (fun _ => A i) | empty_word }>.
  Definition bodies (name : nat) := match name with 1%nat => Some skip | _ => None end.

  Definition results (r : nat) :=
    match r with
    | 0 => Build_result A True [] [] True
    | 1 => Build_result (fun i => valid Partial anything skip (post i)) False [0] [] True
    | _ =>
        Build_result (fun i => valid Partial anything (call_p i) (post i)) False [] [1] True
    end%nat.

  Theorem the_verdict_applies i : A i -> valid_with bodies Partial anything (call_p i) (post i).
  Proof.
    intros Holds.
    apply (Verdict results [1%nat] (fun i _ => p i) (fun _ => bodies)) with (r := 2%nat) (i := i);
      try easy.
    - intros [|[|]] r'; simpl; lia.
    - intros [|[|r]] _; [now left | right..].
      + exists [0%nat]. split; [easy|]. apply (by_rule _ _ _ _ _ (by_citation _ _ 0%nat)).
        intros j Fact s _. apply wp_skip. split; [exact Fact | now intros u ->].
      + exists []. split; [easy|]. apply (by_rule _ _ _ _ _ (by_nothing _ _)).
        intros j _ s _. apply wp_call, wp_statement. split; [easy|].
        intros w t (_ & Fact & ->). split; [exact Fact | now intros u ->].
    - intros j [|[|]] body [= <-]. split; [now left|]. split; [easy|]. intros _ Valid.
      repeat split; try easy; [constructor|]. exists Partial. split; [easy|].
      intros first s _. apply wp_skip. exact (proj1 (wp_skip _ _ _) (Valid s I)).
    - now intros [|[|]] _.
    - now intros [|[|]] _ IsAxiom.
    - intros k [<- | []]. now left.
    - constructor; [|constructor]. intros s _. simpl. auto.
  Qed.

  Theorem the_axiom_is_needed i : valid_with bodies Partial anything (call_p i) (post i) -> A i.
  Proof.
    intros Valid. apply (proj1 (Valid (all 0) I) [] (Stops (all 0))).
    apply (run_body bodies (the_call i) skip _ _ (Stops (all 0))); now repeat constructor.
  Qed.
End ThroughACall.
