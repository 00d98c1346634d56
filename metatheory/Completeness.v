(** The paper claims that its rules derive every valid judgement [{ P | () } c { Q | v }], given
    formulas enough. That is false where a statement's trace can be without a word. Otherwise it is
    true, also with guarded traces for [()] and [v]. A formula here is any predicate on states. *)

From Hoarex Require Export Derivations.

(** * The claim, and a counterexample *)

Definition the_claim :=
  forall P (p : program) Q v,
    valid Partial [{ P | plain Epsilon }] p [{ Q | plain v }] ->
    derivable Paper [{ P | plain Epsilon }] p [{ Q | plain v }].

Lemma the_paper_ignores_empty_traces P p Q :
  derivable Paper P p Q -> forall xs G R W, p = Specification xs G R W ->
  forall s t, same_outside xs s t -> condition P s -> R s t -> condition Q t.
Proof.
  induction 1 as [? ? ? ? ? ? _ Effect| |? ? ? ? ? Before _ Premise After| | | | |];
    intros xs' G' R' W' E s last Same Pre Related; try discriminate.
  - invert E. now apply (Effect s last).
  - invert E. now apply same_outside_nil in Same as <-.
  - apply After, (Premise _ _ _ _ E s); trivial. now apply Before.
  - eauto.
Qed.

(** [{ true } - : [ true ~> true | a if x > 0 ] { x > 0 | a }] is valid, since the statement has no
    run unless [x > 0]. But Spec does not look at the trace when it shows the postcondition. *)
Theorem the_claim_is_false : ~ the_claim.
Proof.
  pose (positive (s : state) := s 0%nat > 0). pose (a := Event 0%nat).
  pose (p := Specification [] (fun _ => True) (fun _ _ => True) [(positive, a)]).
  intros Claim. lapply (Claim (fun _ => True) p positive a).
  - intros Derivation. enough (positive (fun _ => 0)) by easy.
    now apply (the_paper_ignores_empty_traces _ _ _ Derivation _ _ _ _ eq_refl (fun _ => 0)).
  - intros s _. apply wp_statement. split; [exact I|].
    intros w t (<-%same_outside_nil & _ & ? & [<- | []] & Positive & Word). split; [assumption|].
    intros u ->%words_of_plain. now apply words_of_plain.
Qed.

(** * What is true *)

(** Wherever a statement's guard holds and its relation allows a step, its trace has a word. *)
Fixpoint has_words (p : program) : Prop :=
  match p with
  | Specification xs G R W =>
      forall s t, same_outside xs s t -> G s -> R s t -> exists w, words_of W s w
  | Composition p q | IfThenElse _ p q => has_words p /\ has_words q
  | WhileDo _ p => has_words p
  end.

Definition events_of (U : guarded) := flat_map (fun option => events (snd option)) U.

Lemma events_of_are_all U s w : words_of U s w -> incl w (events_of U).
Proof.
  intros (option & Listed & _ & Word%events_are_all) a Letter. apply in_flat_map. eauto.
Qed.

Fixpoint emitted (p : program) : list event :=
  match p with
  | Specification _ _ _ W => events_of W
  | Composition p q | IfThenElse _ p q => emitted p ++ emitted q
  | WhileDo _ p => emitted p
  end.

(** The weakest precondition, with the largest trace. That trace is a set of words for each state,
    and the work is to write it with finitely many expressions. *)
Definition weakest (c : command) (Q : assertion) :=
  <{ wp Partial c (fun _ => holds Q)
   | (fun s u => wp Partial c (fun w t => past Q t (u ++ w)) s) }>.

Lemma weakest_is_valid c Q : valid Partial (weakest c Q) c Q.
Proof.
  intros s Pre. apply (wp_weaken Pre). intros w t Run Post. split; [assumption|].
  intros u [Ends _]. exact (Ends _ _ Run).
Qed.

Lemma weakest_is_weakest P c Q : valid Partial P c Q -> entails P (weakest c Q).
Proof.
  intros Valid s Pre. split; [|intros u U]; apply (wp_weaken (Valid s Pre)); intros w t _ []; auto.
Qed.

Lemma weakest_lies_between P c d Q :
  valid Partial P (Sequence c d) Q -> valid Partial P c (weakest d Q).
Proof.
  intros Valid s Pre. apply (wp_weaken (proj1 (wp_sequence _ _ _ _ _) (Valid s Pre))).
  intros w m _ Rest. split; [|intros u U]; apply (wp_weaken Rest); intros w' t _ [];
    rewrite <- ?app_assoc; auto.
Qed.

Section Classes.
  (** [final] has the expressions of the last postcondition. *)
  Variables (v : version) (alphabet : list event) (final classes : list regex).
  Hypothesis Classes : are_classes alphabet final classes.

  (** In each state, the trace has all the words of a class or none. *)
  Definition is_saturated (P : assertion) :=
    forall s u u', equivalent final u u' -> past P s u -> past P s u'.

  Lemma weakest_is_saturated c Q : is_saturated Q -> is_saturated (weakest c Q).
  Proof.
    intros Saturated s u u' Same W. apply (wp_weaken W). intros w t _.
    now apply Saturated, equivalent_app.
  Qed.

  (** One option for each class, whose guard says that the trace includes the class. *)
  Definition written (P : assertion) : annotation :=
    [{ holds P | map (fun r => (fun s => forall u, language r u -> past P s u, r)) classes }].

  Lemma written_says_no_more P s u : past (written P) s u -> incl u alphabet /\ past P s u.
  Proof.
    intros (? & (r & <- & Class)%in_map_iff & Guard & Word).
    split; [apply (proj1 Classes); eauto | now apply Guard].
  Qed.

  Lemma written_says_no_less P s u :
    is_saturated P -> incl u alphabet -> past P s u -> past (written P) s u.
  Proof.
    intros Saturated (r & Class & Word)%(proj1 Classes) Past.
    eexists. split; [apply in_map, Class|]. split; [|assumption].
    intros u' Word'. exact (Saturated s u u' (proj2 Classes r u u' Class Word Word') Past).
  Qed.

  Lemma written_entails P Q : is_saturated Q -> entails P Q -> entails (written P) (written Q).
  Proof.
    intros Saturated Entails s [Holds Past]%Entails. split; [assumption|].
    intros u []%written_says_no_more. auto using written_says_no_less.
  Qed.

  Lemma written_is_derivable (p : program) : forall P Q,
    v = Mended \/ has_words p -> incl (emitted p) alphabet -> is_saturated P -> is_saturated Q ->
    valid Partial P p Q -> derivable v (written P) p (written Q).
  Proof.
    induction p as [xs G R W|p IHp q IHq|t p IHp q IHq|t p IHp]; simpl;
      intros P Q Words Letters First Last Valid.
    - pose (Step s Pre := proj1 (wp_statement _ _ _ _) (Valid s Pre)).
      apply by_Spec; [intros s Pre; apply (Step s Pre)|]. intros s t Same Pre Related Some.
      destruct (Step s Pre) as [Guard Effect]. split.
      + assert (exists w, words_of W s w) as [w Word] by (destruct Words; eauto).
        now apply (Effect w t).
      + intros u w [Earlier Past]%written_says_no_more Word. apply written_says_no_less; trivial.
        * apply events_of_are_all in Word. eauto using incl_app, incl_tran.
        * now apply (Effect w t).
    - apply incl_app_inv in Letters as []. apply by_Seq with (written (weakest q Q)).
      + apply IHp; auto using weakest_is_saturated, weakest_lies_between. tauto.
      + apply IHq; auto using weakest_is_saturated, weakest_is_valid. tauto.
    - apply incl_app_inv in Letters as [].
      pose (Step s Pre := proj1 (wp_branch _ _ _ _ _ _) (Valid s Pre)). apply by_If.
      + apply (IHp (also P (may t true))); try tauto. intros s [Pre May]. now apply (Step s Pre).
      + apply (IHq (also P (may t false))); try tauto. intros s [Pre May]. now apply (Step s Pre).
      + intros s Pre. apply (Step s Pre).
    - pose (I := weakest (Loop t p) Q).
      assert (Saturated : is_saturated I) by now apply weakest_is_saturated.
      pose (Step s (Pre : holds I s) := wp_loop (weakest_is_valid (Loop t p) Q s Pre)).
      apply (by_Conseq _ _ (written I) _ (written (also I (may t false)))).
      + now apply written_entails, weakest_is_weakest.
      + apply (by_While _ (written I)); [|intros s Pre; apply (Step s Pre)].
        apply (IHp (also I (may t true))); trivial. apply weakest_lies_between.
        intros s [Pre May]. apply wp_sequence. now apply (Step s Pre).
      + apply written_entails; [assumption|]. intros s [Pre May].
        destruct (Step s Pre) as (_ & [Post Past] & _); [assumption|]. split; [assumption|].
        intros u U. rewrite <- (app_nil_r u). auto.
  Qed.
End Classes.

Lemma valid_is_derivable v (P : annotation) (p : program) (Q : annotation) :
  v = Mended \/ has_words p -> valid Partial P p Q -> derivable v P p Q.
Proof.
  intros Words Valid.
  pose (alphabet := events_of (options P) ++ emitted p). pose (final := map snd (options Q)).
  destruct (classes_exist alphabet final) as [classes Classes].
  assert (Last : is_saturated final Q).
  { intros s u u' Same (option & Listed & Guard & Word). exists option. repeat split; trivial.
    specialize (Same _ [] (in_map snd _ _ Listed)). rewrite !app_nil_r in Same. tauto. }
  assert (First := weakest_is_saturated final p Q Last).
  apply (by_Conseq _ _ (written classes (weakest p Q)) _ (written classes Q)).
  - intros s [Holds Past]%(weakest_is_weakest _ _ _ Valid). split; [assumption|]. intros u U.
    apply (written_says_no_less _ _ _ Classes); auto. apply incl_appl, (events_of_are_all _ s), U.
  - apply (written_is_derivable _ _ _ _ Classes); auto using weakest_is_valid.
    apply incl_appr, incl_refl.
  - intros s Post. split; [assumption|]. now intros u []%(written_says_no_more _ _ _ Classes).
Qed.

(** The paper's rules are complete for programs whose statements have words. *)
Theorem completeness (P : annotation) (p : program) (Q : annotation) :
  has_words p -> valid Partial P p Q <-> derivable Paper P p Q.
Proof. split; [auto using valid_is_derivable | apply soundness]. Qed.

(** With the mended Spec they are complete for all programs. *)
Theorem completeness_when_mended (P : annotation) (p : program) (Q : annotation) :
  valid Partial P p Q <-> derivable Mended P p Q.
Proof. split; [auto using valid_is_derivable | apply soundness]. Qed.
